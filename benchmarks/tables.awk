# Prints the Markdown table that the variable `table` names, from the directory `results`.

# Reads NAME.csv into cell[row, column name], and returns the number of rows.
function load(name,    file, line, keys, fields, count, rows, k) {
  split("", cell)
  file = results "/" name ".csv"
  if ((getline line <file) > 0) count = split(line, keys, ",")
  for (rows = 0; count && (getline line <file) > 0;) {
    rows++
    split(line, fields, ",")
    for (k = 1; k <= count; k++) cell[rows, keys[k]] = fields[k]
  }
  close(file)
  return rows
}

function number(value) { return value == "" ? "" : sprintf(value + 0 >= 100 ? "%.0f" : "%.3g", value) }

function bounded(row, value) {
  return (cell[row, "bound"] == "" ? "" : cell[row, "bound"] == "at least" ? "≥ " : "≤ ") number(value)
}

# Prints a row, after the heading if it is the first.
function emit(heading, row,    rule) {
  if (!started++) {
    rule = heading
    gsub(/[^|]+/, "---", rule)
    print "| " heading " |\n|" rule "|"
  }
  print "| " row " |"
}

function times(files,    names, count, k, rows, row) {
  count = split(files, names, " ")
  for (k = 1; k <= count; k++) {
    rows = load(names[k])
    for (row = 1; row <= rows; row++)
      emit("race | contestant | steps | seconds | over the first | timings",
           (cell[row, "problem"] == cell[row - 1, "problem"] ? "" : \
            "`" cell[row, "problem"] "`, n = " cell[row, "n"]) " | `" \
           cell[row, "contestant"] "` | " cell[row, "steps"] " | " \
           (cell[row, "seconds"] == "" ? "failed" : bounded(row, cell[row, "seconds"])) " | " \
           (cell[row, "ratio"] == "" ? "" : bounded(row, cell[row, "ratio"])) " | " \
           cell[row, "timings"])
  }
}

# The named columns of NAME.csv.
function columns(name, list, heading,    keys, count, rows, row, k, line, value) {
  count = split(list, keys, " ")
  rows = load(name)
  for (row = 1; row <= rows; row++) {
    for (k = 1; k <= count; k++) {
      value = cell[row, keys[k]]
      line = (k > 1 ? line " | " : "") (value ~ /^[0-9]/ ? number(value) : value)
    }
    emit(heading, line)
  }
}

function parallel(    heading) {
  heading = "on | one core, ms per step | two cores | speed-up"
  if (load("threads"))
    emit(heading, "threads | " number(cell[1, "ms_per_step"]) " | " number(cell[1, "threaded_ms"]) \
                  " | " number(cell[1, "speedup"]))
  columns("ranks", "on ms_per_step two_ranks_ms speedup", heading)
}

function prices(    rows, row) {
  rows = load("prices")
  for (row = 1; row <= rows; row++)
    emit("case | price | Fourier integral | difference",
         sprintf("%d | %.6f | %.6f | %.3f%%", row, cell[row, "price"], cell[row, "true_price"],
                 100 * (cell[row, "price"] / cell[row, "true_price"] - 1)))
}

function multiple(value) {
  return value + 0 < 0.005 ? "0" : sprintf(value + 0 < 1 ? "%.2f" : value + 0 < 10 ? "%.1f" : "%.0f", value)
}

function pair(final, dense) { return final == "" ? "failed" : multiple(final) " / " multiple(dense) }

# Two lines per problem, and a column per tolerance: final error / dense error.
function accuracy(    rows, row, heading, ours, theirs, entry) {
  rows = load("accuracy")
  for (row = 1; row <= rows; row++) {
    entry = pair(cell[row, "final"], cell[row, "dense"])
    heading = heading sprintf(" | %.0e", cell[row, "rtol"])
    ours = ours " | " (cell[row, "note"] == "" ? entry : "**" entry "**")
    theirs = theirs " | " pair(cell[row, "arkstep_final"], cell[row, "arkstep_dense"])
    if (cell[row + 1, "problem"] == cell[row, "problem"]) continue
    emit("problem | unknowns | integrator" heading,
         "`" cell[row, "problem"] "` | " cell[row, "unknowns"] " | GARK" ours)
    emit("", " | | ARKStep" theirs)
    heading = ours = theirs = ""
  }
}

# A line per treatment of the boundary data, and a column per integrator.
function orders(    rows, row, heading, line) {
  rows = load("order")
  for (row = 1; row <= rows; row++) {
    heading = heading " | `" cell[row, "contestant"] "`"
    line = line sprintf(" | %.1f (%.0e)", cell[row, "order"], cell[row, "error_160_steps"])
    if (cell[row + 1, "boundary_data"] == cell[row, "boundary_data"]) continue
    emit("Dirichlet data" heading, cell[row, "boundary_data"] line)
    heading = line = ""
  }
}

BEGIN {
  if (table == "times")
    times("bruss2d bruss2d-256 bruss2d-forced stiff-bruss2d heat3d heston allen-cahn3d adr1d")
  if (table ~ /^(poor-splits|good-splits|one-f|one-f-plain)$/) times(table)
  if (table == "parallel") parallel()
  if (table == "prices") prices()
  if (table == "accuracy") accuracy()
  if (table == "order") orders()
  if (table == "overhead")
    columns(table, "implicit_part gark_seconds arkstep_seconds ratio",
            "implicit part | GARK, seconds | ARKStep, seconds | ratio")
  if (table == "scaling")
    columns(table, "unknowns ms_per_step time_growth bytes_per_unknown with_problem",
            "unknowns | ms per step | growth | bytes per unknown | with the problem's own")
  if (table == "bandwidth")
    columns(table, "kernel bytes_per_unknown GB_per_s copy_GB_per_s percent",
            "kernel | bytes per unknown | GB/s | copy, GB/s | percent")
}
