"""Seeded NumPy programs, in which every array that was made or written to counts towards the result.

In a template, v is a vector, M a matrix, c a number, k a mask, S a sparse matrix, t a test, and i an index. p and P are
a vector and a matrix of plain floats, made where the tracer has no stand-in. A capital V, A, C, K, Z, Q or R is a new
name of the kind v, M, c, k, S, p or P.
"""

import random
import re

HEADER = """import numpy as np
from scipy import sparse
G = np.arange(9.0).reshape(3, 3) / 7 + np.eye(3)
W = np.array([1.0, 2.5, 0.25])
OLD, NEW = sparse.csr_matrix(G), sparse.csr_array(G)
def scaled(array, factor):
    array *= factor
def positive_part(a):
    if a < 0:
        return 0.0
    return a
def program(x, s, H):
"""
VALUES = """V = $v * $c; V = $v / (1 + $v ** 2); V = $M @ $v; V = np.zeros(3); V = np.ones_like($v); A = np.eye(3)
A = np.outer($v, $v); A = $M + $v; A = np.diag($v); C = $v @ $v; C = $v[$i]; C = $M[$i, $i] + 0.5; C = np.trace($M)
V = $M.sum($a); V = np.sqrt(1 + $v * $v); V = (2 + $v ** 2) ** -0.75; A = np.linalg.solve($M @ $M.T + 99 * G, $M)
V = np.array($v); V = $v.copy(); V = np.array([$c, 1, $c]); A = np.full((3, 3), $c); V = np.cumsum($v); V = +$v"""
VIEWS = """V = $v; A = $M; V = $M[$i]; V = $M[:, $i]; A = $M.T; V = $v[::-1]; V = np.asarray($v); V = $v[[0, 2, 1]]
V = $M.ravel()[3:6]; V = $M.reshape(-1)[::4]; V = $M.flatten()[:3]; V = $v.astype(float); V = np.ascontiguousarray($v)
V = $v.astype(float, copy=False); V = $v.real; V = np.asarray($v, dtype=float); V = np.diag($M).copy(); V = $v.conj()
V = np.atleast_1d($v); V = np.squeeze($v[None]); V = np.flip($v); A = np.transpose($M); V = $v.view(); V = $v[...]
A = ($M.T * 2); V = ($M.T + 1).ravel()[:3]; A = np.asarray($M.T, order='C'); V = np.real($v); V = np.copy($v)"""
WRITES = """$v += $v; $v *= $c; $M -= $v; $M[$i] = $v; $M[$i, $i] += $c; $v[$i] = $c; $v[:2] = $v[1:]; $M += $M.T
np.multiply($v, $v, out=$v); np.add($M, $c, $M); scaled($v, $c); scaled($M[$i], $v); np.fill_diagonal($M, $v.copy())
np.copyto($v, $v); $v.fill($c); np.negative($v, out=$v); np.outer($v.copy(), $v.copy(), out=$M); $c += 1; $c *= $c
np.sum($M.copy(), axis=0, out=$v); np.matmul($M, $v, out=$v); np.add($c, 1, out=$v); np.put($v, [0], $c)
np.cumsum($v.copy(), out=$v); np.exp(np.ones(3), out=$v); np.cos(W, out=$v); $M @= $M; $M.flat[$i] = $c"""
PLAIN = """Q = W.copy(); Q = np.linspace(1, 2, 3); R = G.copy(); R = np.tri(3); Q = $p; Q = $P[$i]; R = $P.T; Q = $p * 2
Q = np.asarray($p); V = $v + $p; A = $M @ $P; $p += 1; $p[$i] = 2; $p *= $v; $P += $M; scaled($p, $c); $P[$i] += $v
np.multiply($P, $v, out=$P); np.add($v, $v, out=$p); $p[$i] = $c; np.matmul($M, $v, out=$p); Q = np.diag($P).copy()
np.outer($v, $v, out=$P); np.copyto($p, $v); np.clip($v, 0, 1, out=$p); np.sum($M, 0, out=$p); C = $p.sum()"""
SPARSE = """Z = sparse.diags($v); Z = sparse.diags_array($v); Z = sparse.eye(3); Z = sparse.eye_array(3); Z = $S * $S
Z = $S ** 2; Z = $S @ $S; Z = $S + $S; Z = $c * $S; Z = $S * $c; Z = $S / 4; Z = $S.T; Z = $S.tocsr(); Z = -$S; Z = $S
Z = $S.multiply($S); Z = $S.power(2); Z = $S.copy(); Z = $S - OLD; Z = $S * NEW; Z = $S * OLD; V = $S @ $v; V = $v @ $S
A = dense($S * $M); A = dense($M * $S); A = dense($M * OLD); A = dense($M * NEW); A = dense(OLD * $M); V = NEW @ $v
A = dense(($S + $M) * $M); A = dense($M * ($M - $S)); A = dense(($S + $M) ** 2); A = dense($S.todense() * $M)
A = $S.toarray() * $M; V = $S.diagonal(); V = np.asarray($S.sum(1)).ravel(); $S *= 2; $S += $S; V = $S.dot($v)
A = dense($S * $v) if sparse.isspmatrix($S) else $M; A = dense(np.dot($S.todense(), $M) * $M); C = $S.sum()
A = dense(np.linalg.inv($S.todense() + 99 * G) * $M); A = dense(np.asmatrix(G) * $M); A = dense($M * np.asmatrix(G))"""
BRANCHES = """K = $v > $v; K = $v <= $c; K = ~$k; K = $k & $k; K = $k | (W > 2); K = $k != $k; V = np.where($k, $v, $c)
V = np.maximum($v, $c); V = np.clip($v, 0.5, $v); V = abs($v); C = $v.min(); C = max($c, $c); C = positive_part($c)
$v[$k] = $c; $v[$k] *= 2; $v[$j] = 1 / (1 + $v[$j] ** 2); C = $v[$k].sum(); C = np.max($v[$k], initial=$c); V = $k * $v
C = min(1, np.where($k, $v, np.inf).min()); np.add($v, 1, out=$v, where=$k); C = $c if $t else $c; C = $k.mean()
V = $v if $t else $v; if $t: $c = $c; if $t: $v += 1; if $t: $v[$i] = $c; if $t: $c += 1; if $t: $M = $M.T
K = $k.copy(); C = float($c); V = $v[$k].sum() * $v; C = len($v[$k]) / 2; $v[np.where($k)] = 0.5; K = np.isclose($v, $v)
C = sum(a for a in $v if a > 1); C = min([a for a in $v if a > 1], default=$c); $k[$i] = True; $k &= $k; V = $k + 1.0
for a in $v.copy():|    if a > $c and a < 9:|        $c = a; if $t:|    $c = 2.0|else:|    $c = $c; V = $k.astype(float)
for a in $v.copy():|    if a < 1:|        continue|    $c += a; np.maximum($v, 1, out=$v); V = np.sign($v - 1)"""
TYPE_TESTS = """C = 2.0 if isinstance($c, float) else 3.0; C = 1.0 + np.isscalar($c)
C = 1.0 + isinstance($v, np.ndarray); C = 1.0 + (x.dtype.kind == 'f')
C = 1.0 + sparse.issparse($S); C = 1.0 + sparse.issparse($M); C = 1.0 + hasattr($M, 'toarray'); C = 1.0 + np.ndim($c)
C = 1.0 + ($v.dtype == float); C = 1.0 + (type($M) is np.ndarray); C = 1.0 + (type($c) is np.float64)"""
TESTS = "$c > $c", "$c <= 1", "$k.any()", "not np.all($k)", "$c > 1 and $c < 3", "$k[$i] or $c > 2", "1 < $c < 2"
NEW_NAMES = dict(zip("VACKZQR", "vMckSpP", strict=True))
FAMILIES = [re.split("; |\n", family) for family in (VALUES, VIEWS, WRITES, PLAIN, SPARSE, BRANCHES, TYPE_TESTS)]
START = "c, k, S, p, P = x @ s / 4, x > s, sparse.diags(x), np.linspace(0, 1, 3), np.tri(3)"


def source(seed):
    draw = random.Random(seed)
    names = {"v": ["x", "s"], "M": ["H"], **{kind: [kind] for kind in "ckSpP"}}
    choices = names | {"i": "012", "a": "01", "t": TESTS}
    weights = [3, 3, 3, *(draw.choice([0, weight]) for weight in (3, 4, 5)), draw.choice([0, 0, 0, 1])]

    def filled(template):
        return re.sub(r"\$(\w)", lambda slot: filled(draw.choice(choices[slot[1]])), template)

    lines = ["dense = lambda M: np.array(M.toarray() if sparse.issparse(M) else M) * np.ones((3, 3))", START]
    for family in draw.choices(FAMILIES, weights, k=10):
        line = filled(draw.choice(family).replace("$j", draw.choice(names["k"])))
        if kind := NEW_NAMES.get(line[0]) if line[1:4] == " = " and line[0] not in "SP" else None:
            names[kind].append(f"{kind}{len(lines)}")
            line = names[kind][-1] + line[1:]
        lines += re.split(r"(?<! )\|", line)
    terms = [f"{name}.toarray()" if kind == "S" else name for kind in names for name in names[kind]]
    total = " + ".join(f"{1 + place / 8} * {term}" for place, term in enumerate(terms))
    return HEADER + "".join(f"    {line}\n" for line in [*lines, f"return {total}"])
