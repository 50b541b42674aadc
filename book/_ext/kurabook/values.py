"""Numbers in prose, computed by the page's own kernel at the point where they stand.

``{value}`bound.K:.2f``` takes what an f-string takes between braces.
``{valuemath}`K > <<bound.K:.2f>>``` sets such fields inside a formula.
"""

import ast
import re

from docutils import nodes
from myst_nb.core.variables import RetrievalError
from myst_nb.ext.eval import retrieve_eval_data
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxRole

from kurabook.execution import is_skipped

logger = logging.getLogger(__name__)

FIELD = re.compile(r"<<(.+?)>>", re.DOTALL)
NUMBER = re.compile(r"(-?[\d.]+)(?:e([-+]\d+))?")
FLOATS = "(float, __import__('numpy').floating)"
DEFAULT_FORMAT = f"(lambda x: format(x, '.4g') if isinstance(x, {FLOATS}) else str(x))"
# A bare expression would show nothing after a cell that ends in a semicolon.
SHOW = "__import__('IPython').display.publish_display_data({{'text/plain': {}}})"


def as_python(field: str) -> str:
    """An expression whose value is the field's text. A float gets four figures by default."""
    source = 'f"""{' + field.replace("\n", " ") + '}"""'
    match ast.parse(source, mode="eval").body:
        case ast.JoinedStr([ast.FormattedValue(value, -1, None)]):
            return f"{DEFAULT_FORMAT}(({ast.unparse(value)}))"
    return source


def as_tex(text: str) -> str:
    """Write 1e-05 as a power of ten, and inf as its symbol."""
    number = NUMBER.fullmatch(text)
    if number and number[2]:
        return rf"{number[1]} \times 10^{{{int(number[2])}}}"
    return text.replace("inf", r"\infty") if text.lstrip("-") == "inf" else text


class Value(SphinxRole):
    def evaluate(self, field: str) -> str:
        if is_skipped(self.env.docname):
            return "?"
        try:
            output = retrieve_eval_data(self.inliner.document, SHOW.format(as_python(field)))[-1]
        except (RetrievalError, SyntaxError) as error:
            logger.warning("Cannot compute `%s`: %s", field, error, location=self.get_location())
            return "?"
        text: str = output.data["text/plain"]
        # Rounding can leave a minus sign on zero.
        return text[1:] if re.fullmatch(r"-0\.?0*", text) else text

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        text = self.evaluate(self.text)
        if as_tex(text) != text:
            return [nodes.math(text=as_tex(text))], []
        return [nodes.Text(re.sub(r"(?<![\w.])-(?=\d)", "\N{MINUS SIGN}", text))], []


class ValueMath(Value):
    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        formula = FIELD.sub(lambda field: as_tex(self.evaluate(field[1])), self.text)
        return [nodes.math(text=formula)], []


def setup(app: Sphinx) -> None:
    app.add_role("value", Value())
    app.add_role("valuemath", ValueMath())
