"""Brings the catalogues of the brief and the bidders' page up to date with the code.

Run it after changing a sentence, then translate the empty and the fuzzy messages of each
`pipeline/lastpole/publish/locale/*/LC_MESSAGES/messages.po`. For a new language, make that folder,
and add its code to `publish.language` and to `publish/language.py`.
"""

from babel.messages import pofile
from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir

from lastpole.publish.language import CATALOGUES

_READERS = [("**.py", "python"), ("**.html", "jinja2.ext:babel_extract")]
_CALLS = {"say": (1,), "_say": (1,), "translatable": (1,), "plural": (1, 2)}


def in_the_code() -> Catalog:
    """Finds every message that is to be translated."""
    found = Catalog(project="lastpole")
    options = {"**.html": {"silent": "false"}}
    for _, _, message, _, _ in extract_from_dir(CATALOGUES.parent, _READERS, options, _CALLS):
        found.add(message)
    return found


def main() -> None:
    wanted = in_the_code()
    for path in sorted(CATALOGUES.glob("*/LC_MESSAGES/messages.po")):
        with path.open("rb") as file:
            catalogue = pofile.read_po(file)
        catalogue.update(wanted, update_creation_date=False)
        with path.open("wb") as file:
            pofile.write_po(file, catalogue, width=100, no_location=True, ignore_obsolete=True)
        waiting = sum(1 for one in catalogue if one.id and (one.fuzzy or not any(one.string)))
        print(f"{catalogue.locale}: {waiting} of {len(catalogue)} messages to translate")


if __name__ == "__main__":
    main()
