"""Give a job that works on rules alone a grammar whose rules derive neither more nor less."""

from typing import cast

from gramlog.base.errors import LimitError
from gramlog.base.limits import Limits
from gramlog.compiler.features.expansion import expanded
from gramlog.grammars.features.backbone import Backbone
from gramlog.grammars.features.expanded import Expanded
from gramlog.grammars.formalism import Formalism


class ExactRules:
    """For a formalism whose lowering is not exact. `whole` is None if there is no end to them."""

    def __init__(self, formalism: Formalism, limits: Limits) -> None:
        self._formalism, self._limits = formalism, limits
        self._grammar = cast(Backbone, formalism.pmcfg)
        self.whole: Formalism | None = None
        try:
            self.whole = Expanded(expanded(self._grammar, limits), formalism)
        except LimitError as error:
            self._cause, self._place = error.message, error.place

    def refusal(self, job: str) -> LimitError:
        return LimitError(
            f"{job} needs a list of all the grammar's categories, but they are infinite or too "
            f"many; listing them {self._cause}",
            self._place,
        )

    def up_to(self, length: int) -> Formalism:
        """Give rules that have at least the derivations of so many words."""
        return Expanded(expanded(self._grammar, self._limits, length), self._formalism)
