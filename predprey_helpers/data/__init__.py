"""Counts of populations: the course's data sets, and a reader for one's own.

`counts.py` has `Counts`, the result, and `datasets.py` the historical records. The other files are
the steps by which `read_counts`, in `reader.py`, gets from a file to a `Counts`:

1. **Bytes to rows** of text cells. `sources.py` opens the file. For text, `text_files.py` finds the
   encoding and `separators.py` divides the lines. A workbook goes to `workbooks.py`, with help from
   `ods_files.py`.
2. **Rows to a `Table`** of named columns. `layout.py` finds the header and the data among titles
   and totals, and `alignment.py` checks that the rows line up. A DataFrame (`frames.py`) and a
   file that `to_csv` wrote (`saved_files.py`) are tables already, and join here.
3. **The rows asked for,** in `selection.py`. If the times run across the page, `across.py` then
   turns those rows, so that the times run down it.
4. **A role for each column,** in `roles.py`: counts (`choices.py`), labels of species and sites
   (`groups.py`), or times (`times.py`). Each series may have its own times (`side_by_side.py`), a
   date may take several columns (`date_parts.py`), or the call may give them (`given_times.py`).
5. **Cells to numbers,** in `numerals.py` and `dates.py`. Cells stay text until here, since the
   meaning of 1,234 or of 01/02/2024 depends on the cells around it.
6. **Series to `Counts`.** `series.py` makes a series from each column of counts and each group of
   rows, and joins them on their times. `cautions.py` points out those that are plainly not counts.

Every step shares `cells.py` (what a cell holds), `headings.py` (what a column's name says),
`columns.py` (`Column` and `Table`), `request.py` (the caller's arguments) and `limits.py`.

One rule holds throughout: never guess in silence. Where a file has two readings, a `DataError`
names the argument that settles it. Where a step makes a choice that is safe but worth knowing, it
adds a sentence to `notes`, a list that `read_counts` passes along and that ends as `Counts.notes`.
"""
