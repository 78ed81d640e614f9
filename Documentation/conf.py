# SPDX-License-Identifier: GPL-2.0 OR MIT
"""Sphinx settings, and a directive that pulls kernel-doc comments out of a header."""

import glob
import os
import re
import subprocess
from pathlib import Path

from docutils import nodes
from docutils.parsers.rst import directives
from docutils.statemachine import StringList
from sphinx.errors import ConfigError
from sphinx.util.docutils import SphinxDirective, switch_source_input
from sphinx.util.nodes import nested_parse_with_titles

ROOT = Path(__file__).resolve().parent.parent

project = "causalmon"
author = "The causalmon authors"
copyright = author
version = release = re.search(r'PACKAGE_VERSION="(.*)"', (ROOT / "dkms.conf").read_text())[1]

exclude_patterns = ["performance/*"]  # fragments, which performance.rst includes
primary_domain = "c"
highlight_language = "none"
smartquotes = False  # they would turn --option into a dash
c_id_attributes = ["__user"]
html_theme_options = {"page_width": "1100px", "sidebar_width": "260px"}


def man_page(path):
    """A command is described as in the table of commands in man/causalmon.rst."""
    name = path.stem
    table = (ROOT / "Documentation/man/causalmon.rst").read_text()
    row = re.search(rf"^:doc:`{name}`\n +(.*?)\.?$", table, re.MULTILINE)
    if not row and name != project:
        raise ConfigError(f"{name} has no row under Commands in Documentation/man/causalmon.rst")
    summary = row[1] if row else "record concurrent operations and check their linearizability"
    return f"man/{name}", name, summary[0].lower() + summary[1:], [], 1


man_pages = [man_page(path) for path in sorted(ROOT.glob("Documentation/man/*.rst"))]


def find_kernel_doc():
    found = os.environ.get("KERNEL_DOC") or max(
        glob.glob("/usr/lib/linux-kbuild-*/scripts/kernel-doc"), default=None
    )
    if not found:
        raise SystemExit("kernel-doc is missing; run 'scripts/setup docs', or set KERNEL_DOC")
    return found


class KernelDoc(SphinxDirective):
    """.. kernel-doc:: PATH, from the top of the tree; :identifiers: or :doc: selects from it."""

    required_arguments = 1
    option_spec = {"identifiers": directives.unchanged, "doc": directives.unchanged_required}

    def run(self):
        path = ROOT / self.arguments[0]
        names = self.options.get("identifiers", "").split()
        names += [self.options["doc"]] if "doc" in self.options else []
        command = [find_kernel_doc(), "-rst", "-sphinx-version", "4.0.0"]
        command += [word for name in names for word in ("-function", name)]
        result = subprocess.run(command + [path], capture_output=True, text=True, check=False)
        if result.returncode or result.stderr:
            raise self.error(result.stderr)

        self.env.note_dependency(str(path))
        text = StringList(result.stdout.expandtabs().splitlines(), str(path))
        section = nodes.section(document=self.state.document)
        with switch_source_input(self.state, text):
            nested_parse_with_titles(self.state, text, section)
        return section.children


def setup(app):
    app.add_directive("kernel-doc", KernelDoc)
