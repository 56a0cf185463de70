"""Finds the folders round each layer of a KML file, which GDAL does not tell."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from xml.parsers import expat

from lastpole.inputs.parsing.file_log import FileLog
from lastpole.inputs.parsing.formats.archive import Member


@dataclass
class _Folder:
    around: list[_Folder]
    name: str = ""
    has_features: bool = False


@dataclass
class _Outline:
    """The folders met so far, in the file's order, and the elements that are still open."""

    folders: list[_Folder] = field(default_factory=list)
    open_folders: list[_Folder] = field(default_factory=list)
    tags: list[str] = field(default_factory=list)

    def start(self, tag: str, _: object) -> None:
        self.tags.append(tag.rpartition(":")[2])
        if self.tags[-1] in ("Folder", "Document"):
            self.folders.append(_Folder(self.open_folders[::-1]))
            self.open_folders.append(self.folders[-1])
        elif self.tags[-1] == "Placemark" and self.open_folders:
            self.open_folders[-1].has_features = True

    def end(self, _: str) -> None:
        if self.tags.pop() in ("Folder", "Document"):
            self.open_folders.pop()

    def text(self, text: str) -> None:
        if self.tags[-2:] in (["Folder", "name"], ["Document", "name"]):
            self.open_folders[-1].name += text


def folders_around(log: FileLog, member: Member, layers: Sequence[str]) -> dict[str, list[str]]:
    """Names the folders that enclose each of the `layers` that have features, innermost first."""
    outline, parser = _Outline(), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = outline.start, outline.end
    parser.CharacterDataHandler = outline.text
    try:
        with member.open() as stream:
            parser.ParseFile(stream)
    except (expat.ExpatError, ValueError) as error:
        log.caution("kml_folders", error=str(error))
        return {}
    waiting, found = [folder for folder in outline.folders if folder.has_features], {}
    for layer in layers:
        name = re.sub(r" \(#\d+\)$", "", layer).strip()
        if alike := [f for f in waiting if f.name.strip() == name] or waiting:
            waiting = [folder for folder in waiting if folder is not alike[0]]
            found[layer] = [folder.name.strip() for folder in alike[0].around]
    return found
