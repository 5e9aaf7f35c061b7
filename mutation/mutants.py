"""mutmut's mutants of a file, each with a name that has no line number, and a way to apply one.

mutmut's own runner skips properties, cached functions and constants, so only its generator is used.
"""

import __future__

import ast
import re
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import chdir
from dataclasses import dataclass
from importlib import import_module
from inspect import unwrap
from itertools import accumulate, takewhile
from operator import eq
from pathlib import Path
from typing import Any

import libcst
from mutmut.configuration import config
from mutmut.mutation.file_mutation import create_mutations

# The argument of each of these that goes into an error message, and nowhere else.
_LABELS = {"check_choice": 0, "require": 2, "as_count": 1, "as_size": 1}
_TOKEN = re.compile(r"\s*(?:\w+|\S)")
_CONTEXT = 4
_LAZY_ANNOTATIONS = __future__.annotations.compiler_flag


@dataclass(frozen=True)
class Mutant:
    """`code` replaces the function or constant `owner`. Only a test that runs `lines` can tell.

    One that `rewords` changes only the text of an error.
    """

    path: str
    owner: str
    change: str
    code: str
    original: str
    lines: range | None
    rewords: bool

    @property
    def name(self) -> str:
        return f"{self.path} {self.owner}: {self.change}"

    @property
    def loosens_zip(self) -> bool:
        """Whether it only drops the assertion, which ruff asks of every zip, that lengths agree."""
        return "strict" in self.change and (
            _without_strict(self.code) == _without_strict(self.original)
        )

    def apply(self) -> None:
        """Change the running program, for good."""
        module = import_module(self.path.removesuffix(".py").replace("/", "."))
        *classes, name = self.owner.split(".")
        live = vars(getattr(module, classes[0]) if classes else module)[name]
        tree, made = ast.parse(self.code), dict[str, Any]()
        if isinstance(tree.body[0], ast.FunctionDef):
            for holder in ("fget", "func", "__func__"):
                live = getattr(live, holder, live)
            live = unwrap(live)
            # A method that calls super() must keep its cell, whatever the mutant drops.
            tree.body[0].body += ast.parse("\n".join(live.__code__.co_freevars)).body
            tree.body = [ast.ClassDef("Owner", [], [], tree.body, [])]
            code = compile(ast.fix_missing_locations(tree), self.path, "exec", _LAZY_ANNOTATIONS)
            exec(code, vars(module), made)
            for part in ("__code__", "__defaults__", "__kwdefaults__"):
                setattr(live, part, getattr(vars(made["Owner"])[name], part))
            return
        exec(compile(tree, self.path, "exec"), vars(module))
        for other in list(sys.modules.values()):
            if getattr(other, "__dict__", {}).get(name, made) is live:
                setattr(other, name, vars(module)[name])


def mutants(path: str) -> Iterator[Mutant]:
    with chdir(Path(__file__).parent):
        config()
    source = _undecorated(Path(path).read_text())
    starts = [0, 0, *accumulate(map(len, source.splitlines(keepends=True)))]
    module, mutations, *_ = create_mutations(path, source)
    seen = Counter[tuple[str, str]]()
    owners = list(_owners(ast.parse(source).body))
    for owner, node in owners:
        # A constant may be built in several statements.
        parts = {part: ast.unparse(part) for name, part in owners if name == owner}
        first, last = starts[node.lineno], starts[_lines(node).stop]
        before = _TOKEN.findall(parts[node])
        statements = [_lines(inner) for inner in ast.walk(node) if isinstance(inner, ast.stmt)]
        messages = [
            ((m.lineno, m.col_offset), (m.end_lineno, m.end_col_offset)) for m in _messages(node)
        ]
        for mutation in mutations:
            span = mutation.source_span
            if span.start_line not in _lines(node):
                continue
            head = source[first : starts[span.start_line] + span.start_column]
            tail = source[starts[span.end_line] + span.end_column : last]
            code = head + module.code_for_node(mutation.mutated_node) + tail
            block = ast.parse("if 1:\n" + code if node.col_offset else code).body[0]
            code = ast.unparse(block.body[0] if node.col_offset else block)
            change = _change(before, _TOKEN.findall(code))
            seen[owner, change] += 1
            lines = min((found for found in statements if span.start_line in found), key=len)
            yield Mutant(
                path,
                owner,
                change + f" ({seen[owner, change]})" * (seen[owner, change] > 1),
                "\n".join((parts | {node: code}).values()),
                "\n".join(parts.values()),
                lines if isinstance(node, ast.FunctionDef) else None,
                isinstance(mutation.original_node, libcst.SimpleString)
                and any(a <= (span.start_line, span.start_column) < b for a, b in messages),
            )


def _without_strict(code: str) -> str:
    tree = ast.parse(code)
    for node in ast.walk(tree):
        match node:
            case ast.Call(func=ast.Name("zip")):
                node.keywords = []
    return ast.dump(tree)


def _undecorated(source: str) -> str:
    lines = source.splitlines(keepends=True)
    for node in ast.walk(ast.parse(source)):
        for decorator in getattr(node, "decorator_list", ()):
            for line in _lines(decorator):
                lines[line - 1] = "\n"
    return "".join(lines)


def _lines(node: Any) -> range:
    return range(node.lineno, node.end_lineno + 1)


def _owners(body: list[ast.stmt], prefix: str = "") -> Iterator[tuple[str, ast.stmt]]:
    """Functions, methods, and the module's constants. A capitalised name is a type."""
    for node in body:
        match node:
            case ast.FunctionDef():
                yield prefix + node.name, node
            case ast.ClassDef():
                yield from _owners(node.body, f"{node.name}.")
            case (
                ast.Assign(targets=[ast.Name(name)])
                | ast.AnnAssign(target=ast.Name(name))
                | ast.AugAssign(target=ast.Name(name))
            ) if name.isupper() and not prefix:
                yield name, node


def _messages(owner: ast.AST) -> Iterator[ast.expr]:
    for node in ast.walk(owner):
        match node:
            case ast.Raise(exc=ast.Call(args=[message, *_])):
                yield message
            case ast.Call(func=ast.Name(name)) if name in _LABELS:
                yield from node.args[_LABELS[name] :][:1]


def _shared(old: list[str], new: list[str]) -> int:
    return sum(takewhile(bool, map(eq, old, new)))


def _change(old: list[str], new: list[str]) -> str:
    """The words that differ, amid a few that do not."""
    start = _shared(old, new)
    end = _shared(old[start:][::-1], new[start:][::-1])
    left, right = old[max(start - _CONTEXT, 0) : start], old[len(old) - end :][:_CONTEXT]
    was, now = ("".join(words[start : len(words) - end]).strip() for words in (old, new))
    was = was if len(was) <= 60 else was[:57] + "..."
    left_text, right_text = "".join(left).split("\n")[-1], "".join(right).split("\n")[0]
    return " ".join(f"{left_text} «{was} → {now}»{right_text}".split())
