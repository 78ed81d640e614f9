.. SPDX-License-Identifier: GPL-2.0 OR MIT

``causalmon bench detection`` [*SUBJECT*\|\ *PLUGIN.so*]... measures the share of runs in which a
subject's fault is detected, with Wilson's 95% interval. A run is one round of ``causalmon stress``
with an even mix and no prefill. The variants and backends get the same workloads, and take turns.
The default subjects are ``two-lane-queue``, ``moodycamel`` and ``xenium-vyukov-weak``.

``--variant V,..``
   By default ``fainc``, ``striped``, ``collect``, and ``clock`` where it works.

``--backend B,..``
   By default ``ioctl`` and ``mapped`` if the device can be opened, and otherwise ``embedded``.

``--threads N,..``
   By default 2, 4, 8, 16, 32 and 64.

``--ops N``
   Operations for each thread and run. The default is 30.

``--runs N``
   Runs for each row, after five that are not counted. The default is 100.

``--disturb LIST``
   As for ``causalmon stress``. The default is ``none``.

``--seed N``
   Repeat the workloads of an earlier study.

``--json``, ``--csv``
   Print rows with ``subject``, ``variant``, ``backend``, ``threads``, ``detected`` (0 to 1), ``low``,
   ``high``, ``undecided``, ``runs``, ``ops`` and ``seed``.

``--plot FILE``
   Draw a panel for each subject, as ``.svg`` or ``.png``, with gnuplot.
