"""The answers of the Python functions that clauses call. Only a new question takes the GIL."""

from gramlog.kb.native.budget cimport push, spend
from gramlog.kb.native.fact_store cimport add_fact

cdef enum:
    STEPS_OF_A_CALL = 1000


cdef class Calls:
    def __init__(self, list functions, Symbols symbols, Budget budget):
        """Take for each what it makes, the function, and the number of its results."""
        self.functions, self.symbols, self.budget = functions, symbols, budget
        self.most_symbols = min(budget.limits.rules, 1 << 62)

    cdef int ask(self, const int64_t* question, int arity, Answer* answer) except -1 nogil:
        """A question is laid out as a fact, whose predicate is the number of a function."""
        cdef size_t number = add_fact(self.budget, &self.questions, question, arity)
        if number == self.answers.length:
            with gil:
                _answer(self, question, arity)
            spend(self.budget, STEPS_OF_A_CALL)
        answer[0] = (<Answer*>self.answers.data)[number]
        return 0


cdef int _answer(Calls calls, const int64_t* question, int arity) except -1:
    cdef Symbols symbols = calls.symbols
    cdef Answer answer = Answer(calls.cells.length, 0)
    cdef size_t known = symbols.count, letters = symbols.letters.length
    cdef int column
    makes, function, width = calls.functions[question[0]]
    for row in function(*[symbols.decode(question[column + 1]) for column in range(arity)]):
        if len(row) != width:
            raise ValueError(f"{function} gave {row!r}, but its calls have {width} results")
        for constant in row:
            (<int64_t*>push(calls.budget, &calls.cells, sizeof(int64_t)))[0] = symbols.encode(constant)
        answer.rows += 1
    (<Answer*>push(calls.budget, &calls.answers, sizeof(Answer)))[0] = answer
    calls.budget.bytes_left -= min(<int64_t>(symbols.letters.length - letters), calls.budget.bytes_left)
    calls.most_symbols -= symbols.count - known
    if calls.budget.bytes_left == 0:
        calls.budget.refuse("memory")
    if calls.most_symbols < 0:
        raise calls.budget.limits.reached("rules", f"the rules keep making new {makes}")
    return 0
