% Conditions 1 and 2 on the thesis's example, and nothing more, in Octave's interval package.
% It is the yardstick for benchmarks/main_job.py.
pkg load interval

function bound = least_eigenvalue (M)
  bound = 0.999 * min (eig (mid (M)));
  [~, failed] = chol (M - bound * eye (rows (M)));
  if (failed)
    error ("an eigenvalue could not be bounded");
  endif
endfunction

function bound = greatest_eigenvalue (M)
  bound = 1.001 * max (eig (mid (M)));
  [~, failed] = chol (bound * eye (rows (M)) - M);
  if (failed)
    error ("an eigenvalue could not be bounded");
  endif
endfunction

function [d_x, d_s] = direction (A, b, H, x)
  d_s = -A' * ((A * H * A') \ b);
  d_x = -x - H * d_s;
endfunction

A = infsup ([-4 1 -11 11; -16 3 12 0]);
x = s = infsup (ones (4, 1));
H = infsup (eye (4));
b = A * x;
tau = infsup ("0.999");
L = infsup ("1.9");
data = sqrt (infsup (greatest_eigenvalue (A * A')))^3 * norm (b) / infsup (least_eigenvalue (A * A'))^2;

[d_x, d_s] = direction (A, b, H, x);
for k = 1:4
  rates = -[d_x; d_s] ./ [x; s];
  alpha = tau / max (rates);
  x_next = x + alpha * d_x;
  s_next = s + alpha * d_s;
  Hs = H * s_next;
  H_next = H + x_next * x_next' / (x_next' * s_next) - Hs * Hs' / (s_next' * Hs);
  [d_x_next, d_s_next] = direction (A, b, H_next, x_next);

  least = infsup (least_eigenvalue (H));
  gap = x' * s;
  nx = norm (d_x);
  up_H = alpha * ((512 * norm (d_s) + 1024 * nx) / (L * gap * least) + (32 * nx + nx^2) / gap ...
                  + (128 + 16 * nx + nx^2 / 2) / (L * least));
  up_d_s = up_H * data / (least * least_eigenvalue (H_next));
  up_d_x = alpha * nx + up_H * norm (d_s_next) + greatest_eigenvalue (H) * up_d_s;

  [~, blocking] = max (mid (rates));
  others = rates([1:blocking-1, blocking+1:8]);
  first = blocking <= 4 && inf (rates(blocking)) >= 2 && 2 * max (sup (others)) < inf (rates(blocking));
  second = sup (up_H) <= inf (least) / 2 && sup (up_d_s) <= min (mig (d_s)) / 2 && sup (up_d_x) <= min (mig (d_x)) / 2;
  if (first && second)
    printf ("Conditions 1 and 2 hold at iteration %d, with i* = %d and Up(d_s) <= %g\n", k, blocking, sup (up_d_s));
    exit (0);
  endif
  x = x_next;  s = s_next;  H = H_next;  d_x = d_x_next;  d_s = d_s_next;
endfor
exit (1);
