"""The local web app, in which one person does a study from start to end.

It holds no model of its own: it keeps a study's folder, and calls what the command line calls.
`server.serving` starts it.
"""
