"""The rows of a table as HTML. There are thousands of cells, for which a template is too slow."""

from markupsafe import Markup, escape

from wearline.transforms.report.blocks import Cell, Table


class _Escaped(dict[str, str]):
    """Texts repeat, so each is escaped once."""

    def __missing__(self, text: str) -> str:
        return self.setdefault(text, str(escape(text)))


def table_rows(table: Table) -> Markup:
    safe = _Escaped()
    openings = ['<td class="n"' if is_numeric else "<td" for is_numeric in table.numeric]
    parts = []
    for row in table.rows:
        subjects = "".join([f' data-{name}="{safe[value]}"' for name, value in row.about.items()])
        cells = [_cell(*each, safe) for each in zip(openings, row.cells, strict=True)]
        parts.append(f"<tr{subjects}>{''.join(cells)}</tr>\n")
    return Markup("".join(parts))


def _cell(opening: str, cell: Cell, safe: _Escaped) -> str:
    content = safe[cell.text]
    if cell.link:
        content = f'<a href="#{safe[cell.link]}">{content}</a>'
    if cell.bar_pct is not None:
        content += f'<i class="bar"><i style="width:{cell.bar_pct}%"></i></i>'
    order = "" if cell.order is None else f' data-v="{cell.order}"'
    return f"{opening}{order}>{content}</td>"
