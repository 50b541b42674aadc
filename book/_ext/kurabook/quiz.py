"""A self-check that answers on the static page, with no script.

The directive holds a question and then a list. Each item begins with ``[ ]``, or ``[x]`` for the
one right answer, and its later paragraphs say why it is right or wrong::

    :::{quiz}
    Does "not certified" mean that the network fails to synchronize?

    - [ ] Yes.

      The test is only sufficient.
    - [x] No.

      A solution can leave the set and still lock.
    :::
"""

from string import ascii_lowercase

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective


def _markup(html: str, latex: str = "") -> list[nodes.Node]:
    return [nodes.raw(text=html, format="html"), nodes.raw(text=latex, format="latex")]


class Quiz(SphinxDirective):
    has_content = True

    def run(self) -> list[nodes.Node]:
        self.assert_has_content()
        parsed = nodes.container()
        self.state.nested_parse(self.content, self.content_offset, parsed)
        *question, choices = parsed.children
        if not question or not isinstance(choices, nodes.bullet_list):
            raise self.error("A quiz needs a question, and then a list of choices.")
        items = list(choices.findall(nodes.list_item))
        marks = [self._take_mark(item) for item in items]
        if marks.count(True) != 1:
            raise self.error("Mark exactly one choice of a quiz with [x].")

        name = f"quiz-{self.env.new_serialno('quiz')}"
        quiz = nodes.container(classes=["quiz"])
        quiz += _markup(f'<div role="radiogroup" aria-labelledby="{name}"><div id="{name}">')
        quiz += question
        quiz += _markup("</div>", r"\begin{itemize}")
        for letter, item, right in zip(ascii_lowercase, items, marks, strict=False):
            choice, *reason = item.children
            tone, word = ("right", "Right.") if right else ("wrong", "Not so.")
            quiz += _markup(
                f'<div class="choice {tone}"><label><input type="radio" name="{name}">'
                f'<span class="visually-hidden">Choice {letter}:</span><span>',
                rf"\item[({letter})] ",
            )
            quiz += nodes.inline("", "", *choice.children)
            quiz += _markup('</span></label><div aria-live="polite">')
            verdict = nodes.strong(text=f"{word} ")
            quiz += _headed(verdict, reason, "quiz-reason")
            quiz += _markup("</div></div>")
        answer = items[marks.index(True)].children[1:]
        letter = ascii_lowercase[marks.index(True)]
        quiz += _markup("</div>", r"\end{itemize}\begingroup\footnotesize")
        quiz += _headed(nodes.emphasis(text=f"Answer: ({letter}). "), answer, "quiz-answer")
        quiz += _markup("", r"\par\endgroup\medskip")
        return [quiz]

    def _take_mark(self, item: nodes.list_item) -> bool:
        """Remove a choice's box, and say whether it was ticked."""
        text = item.next_node(nodes.Text)
        if text is None or text[:3] not in ("[ ]", "[x]") or len(item.children) < 2:
            raise self.error("Begin each choice with [ ] or [x], and give it a paragraph of why.")
        text.parent.replace(text, nodes.Text(text[3:].lstrip()))
        return text[1] == "x"


def _headed(heading: nodes.Node, paragraphs: list[nodes.Node], kind: str) -> nodes.container:
    first, *rest = (node.deepcopy() for node in paragraphs)
    opening = nodes.paragraph("", "", heading, *first.children)
    return nodes.container("", opening, *rest, classes=[kind])


def keep_one_form(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """A page gets the reason behind each choice, and a printed book gets the answer."""
    unwanted = "quiz-answer" if app.builder.format == "html" else "quiz-reason"
    for node in list(doctree.findall(nodes.container)):
        if unwanted in node["classes"]:
            node.parent.remove(node)


def setup(app: Sphinx) -> None:
    app.add_directive("quiz", Quiz)
    app.add_css_file("quiz.css")
    app.connect("doctree-resolved", keep_one_form)
