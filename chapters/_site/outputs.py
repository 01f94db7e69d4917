"""Present notebook outputs as parts of the text: figures, tables and solutions."""

from xml.etree import ElementTree

from docutils import nodes
from sphinx.application import Sphinx

from .tables import text_table


def present_outputs(app: Sphinx, doctree: nodes.document) -> None:
    for cell in notebook_parts(doctree, "cell_code"):
        if "tag_solution" in cell["classes"]:
            cell["prompt_show"], cell["prompt_hide"] = "Show solution", "Hide solution"
    # An output is a bundle of the same thing in several media types.
    for output in notebook_parts(doctree, "mime_bundle"):
        if image := _content(output, "image/png"):
            _make_figure(output, image[0])
        elif html := _content(output, "text/html"):
            _make_tables(output, html[0].astext())


def notebook_parts(root: nodes.Element, kind: str) -> list[nodes.container]:
    """The containers that MyST-NB made for one kind of thing, such as "cell_code"."""
    return [node for node in root.findall(nodes.container) if node.get("nb_element") == kind]


def _content(output: nodes.Node | None, media_type: str) -> list[nodes.Node]:
    forms = output.children if isinstance(output, nodes.container) else []
    return next((form.children for form in forms if form.get("mime_type") == media_type), [])


def _make_figure(output: nodes.container, image: nodes.image) -> None:
    """Join the two outputs of `show_figure`: the image with its description, then the caption."""
    for description in _content(output, "text/plain"):
        image["alt"] = description.astext().partition("\n")[0]
    # An image with a width links to its full size, which a phone needs.
    image["width"] = "100%"
    image["classes"].append("dark-light")
    figure = nodes.figure("", image)
    following = output.next_node(descend=False, siblings=True)
    if caption := _content(following, "text/markdown"):
        # A legend is a caption that LaTeX does not number.
        figure += nodes.legend("", *caption)
        following.parent.remove(following)
    output.replace_self(figure)


def _make_tables(output: nodes.container, html: str) -> None:
    """Rebuild a result's HTML tables, which print would otherwise replace with its repr."""
    if not html.startswith("<table"):
        return
    rebuilt: list[nodes.Node] = []
    for table in ElementTree.fromstring(f"<div>{html}</div>"):
        for caption in table.iter("caption"):
            rebuilt.append(nodes.paragraph("", "", nodes.strong(text="".join(caption.itertext()))))
        headings, *rows = [["".join(cell.itertext()) for cell in row] for row in table.iter("tr")]
        rebuilt.append(text_table(headings, rows))
    output.replace_self(rebuilt)
