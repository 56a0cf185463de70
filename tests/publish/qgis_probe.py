"""Runs under QGIS's own Python: opens a result and prints, as JSON, what QGIS makes of it."""

import json
import sys
from collections import Counter

from qgis import core
from qgis.PyQt.QtCore import QSize

PIXELS = 300
SCALES = (10_000, 1_000_000, 10_000_000)


def counted(image):
    counts = Counter(memoryview(image.constBits().asstring(image.sizeInBytes())).cast("I"))
    return {f"#{pixel & 0xFFFFFF:06x}": n for pixel, n in counts.items() if pixel != 0xFFFFFFFF}


def colours(layers, extent, styles=None):
    """How many pixels of each colour the layers draw, without the white background."""
    view = core.QgsMapSettings()
    view.setLayers(layers)
    view.setLayerStyleOverrides(styles or {})
    view.setDestinationCrs(layers[0].crs())
    view.setEllipsoid("EPSG:7030")
    view.setOutputSize(QSize(PIXELS, PIXELS))
    view.setOutputDpi(200)
    view.setExtent(extent)
    context = core.QgsExpressionContext()
    context.appendScope(core.QgsExpressionContextUtils.mapSettingsScope(view))
    view.setExpressionContext(context)
    job = core.QgsMapRendererSequentialJob(view)
    job.start()
    job.waitForFinished()
    return counted(job.renderedImage()), job.takeLabelingResults()


def describe(layer):
    facts = {
        "valid": layer.isValid(),
        "features": layer.featureCount(),
        "aliases": layer.attributeAliases(),
    }
    if not layer.isSpatial():
        return facts
    facts["crs"] = layer.crs().authid()
    facts["legend"] = [item.label() for item in layer.renderer().legendSymbolItems()]
    facts["shown_at"] = [scale for scale in SCALES if layer.isInScaleRange(scale)]
    facts["drawn"], facts["labels"] = {}, []
    layer = layer.clone()
    layer.setScaleBasedVisibility(False)
    for feature in layer.getFeatures():
        if feature.hasGeometry():
            near = feature.geometry().boundingBox().buffered(0.001)
            drawn, placed = colours([layer], near)
            facts["drawn"] |= drawn
            facts["labels"] += [label.labelText for label in placed.labelsWithinRect(near)]
    return facts


def undrawn(layer):
    """For each of a layer's styles, how many features fall into none of its classes."""
    counts = {}
    for style in layer.styleManager().styles():
        layer.styleManager().setCurrentStyle(style)
        renderer, context = layer.renderer().clone(), core.QgsRenderContext()
        renderer.startRender(context, layer.fields())
        counts[style] = 0
        for feature in layer.getFeatures():
            context.expressionContext().setFeature(feature)
            counts[style] += not renderer.willRenderFeature(feature, context)
        renderer.stopRender(context)
    return counts


def describe_layout(layout):
    image = core.QgsLayoutExporter(layout).renderPageToImage(0, dpi=150)
    shown = layout.itemById("Map").extent()
    return {
        "title": layout.itemById("Title").currentText(),
        "foot": layout.itemById("Foot").currentText(),
        "extent": [shown.xMinimum(), shown.yMinimum(), shown.xMaximum(), shown.yMaximum()],
        "linked": [layout.itemById(name).linkedMap().id() for name in ("Legend", "Scale bar")],
        "drawn": counted(image),
    }


def describe_project(path):
    project = core.QgsProject.instance()
    read = project.read(path)
    extent = project.viewSettings().defaultViewExtent()
    themes = project.mapThemeCollection()
    tree = project.layerTreeRoot().findLayers()

    def table(layer):
        return layer.source().split("layername=")[1]

    views = {
        name: colours(
            themes.mapThemeVisibleLayers(name), extent, themes.mapThemeStyleOverrides(name)
        )[0]
        for name in themes.mapThemes()
    }
    return {
        "read": read,
        "title": project.title(),
        "crs": project.crs().authid(),
        "extent": [extent.xMinimum(), extent.yMinimum(), extent.xMaximum(), extent.yMaximum()],
        "layers": {table(item.layer()): describe(item.layer()) for item in tree},
        "sources": sorted({item.layer().source().split("|")[0] for item in tree}),
        "relations": [found.isValid() for found in project.relationManager().relations().values()],
        "checked": [table(item.layer()) for item in tree if item.isVisible()],
        "views": views,
        "layouts": [describe_layout(one) for one in project.layoutManager().printLayouts()],
        "undrawn": undrawn(project.mapLayersByName("Communities")[0]),
    }


def main(stem, names):
    application = core.QgsApplication([], False)
    application.initQgis()
    complaints = []
    application.messageLog().messageReceived.connect(lambda text, *_: complaints.append(text))
    layers = {
        name: describe(core.QgsVectorLayer(f"{stem}.gpkg|layername={name}", name, "ogr"))
        for name in names
    }
    project = describe_project(f"{stem}.qgz")
    print(json.dumps({"layers": layers, "project": project, "complaints": complaints}), flush=True)
    application.exitQgis()


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
