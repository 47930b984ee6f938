"""Every small slip in a piece of code: one operator, number, name or line at a time."""

import ast
import copy
import re

OPERATORS = {
    ast.Add: [ast.Sub, ast.Mult],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Div, ast.Add],
    ast.Div: [ast.Mult],
    ast.Pow: [ast.Mult],
    ast.MatMult: [ast.Mult],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
    ast.USub: [ast.UAdd],
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt, ast.GtE],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt, ast.LtE],
    ast.Eq: [ast.NotEq],
}
CONFUSED = {"all": "any", "any": "all", "max": "min", "min": "max", "sum": "mean", "mean": "sum"}
CONFUSED |= {"real": "imag", "log": "log10", "column_stack": "array", "sin": "cos"}
IN_FORMULAS = {"+": "-", "-": "+", "*": "/", "/": "*", "^": "*", "x": "y", "y": "x", "z": "y"}
IN_FORMULAS |= {"max": "min", "min": "max"}


def mutants(source):
    """Each different source that one slip makes of this one."""
    tree = ast.parse(source)
    nodes = list(ast.walk(tree))
    names = {node.arg for node in nodes if isinstance(node, ast.arg)}
    for function in (node for node in nodes if isinstance(node, ast.FunctionDef)):
        stored = (n for n in ast.walk(function) if isinstance(n, ast.Name))
        names |= {n.id for n in stored if isinstance(n.ctx, ast.Store)}
    found = {}
    for index, node in enumerate(nodes):
        for slip in slips(node, sorted(names - {"_"})):
            changed = copy.deepcopy(tree)
            found[ast.unparse(Replace(list(ast.walk(changed))[index], slip).visit(changed))] = None
    found.pop(ast.unparse(tree), None)
    return list(found)


class Replace(ast.NodeTransformer):
    def __init__(self, old, new):
        self.old, self.new = old, new

    def visit(self, node):
        return self.new if node is self.old else self.generic_visit(node)


def but(node, **fields):
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def slips(node, names):
    if isinstance(node, ast.BinOp | ast.BoolOp | ast.UnaryOp | ast.AugAssign):
        yield from (but(node, op=other()) for other in OPERATORS.get(type(node.op), []))
    match node:
        case ast.BinOp():
            yield from (node.left, node.right, but(node, left=node.right, right=node.left))
        case ast.BoolOp():
            yield from node.values
        case ast.Compare(ops=[sign]):
            yield from (but(node, ops=[other()]) for other in OPERATORS.get(type(sign), []))
        case ast.Constant(value=str(text)):
            yield from map(ast.Constant, formula_slips(text))
        case ast.Constant(value=int(value) | float(value)):
            yield from map(ast.Constant, (value + 1, value - 1, value * 2))
        case ast.Name(ctx=ast.Load()) if node.id in names:
            yield from (but(node, id=other) for other in names)
        case ast.Name() if node.id in CONFUSED:
            yield but(node, id=CONFUSED[node.id])
        case ast.Attribute() if node.attr in CONFUSED:
            yield but(node, attr=CONFUSED[node.attr])
        case ast.Call(args=[argument]):
            yield argument
            yield ast.Subscript(node, ast.Constant(0))  # the first eigenvalue only, say
            yield ast.Subscript(node, ast.Constant(-1))
        case ast.Tuple(ctx=ast.Load()) | ast.List():
            yield but(node, elts=node.elts[::-1])
        case ast.AugAssign():
            yield ast.Assign([node.target], node.value, lineno=0)
        case ast.Assign(targets=[ast.Tuple(elts=targets)], value=ast.Tuple(elts=values)):
            in_turn = [ast.Assign([t], v, lineno=0) for t, v in zip(targets, values, strict=True)]
            yield ast.If(ast.Constant(True), in_turn, [])
    if isinstance(node, ast.For | ast.While | ast.If) and len(body := node.body) > 1:
        for at in range(len(body)):
            yield but(node, body=body[:at] + body[at + 1 :])
            yield but(node, body=[*body[:at], *body[at : at + 2][::-1], *body[at + 2 :]])


def formula_slips(text):
    for token in re.finditer(r"\d+\.?\d*|[a-z]+|\S", text):
        number = token[0][0].isdigit()
        other = f"{1.1 * float(token[0]) or 1:g}" if number else IN_FORMULAS.get(token[0])
        if other:
            yield text[: token.start()] + other + text[token.end() :]
