# Writes each block of C that has a main function to a file of its own in `directory`, and the others
# to fragments.c there, each as the body of a function.
BEGIN {
  fragments = directory "/fragments.c"
  print "#include \"surroundings.h\"" > fragments
}

/^```c$/ {
  inside = 1
  includes = ""
  body = "#line " FNR + 1 " \"" FILENAME "\"\n"
  name = FILENAME
  gsub(/.*\/|\.md$/, "", name)
  gsub(/-/, "_", name)
  name = tolower(name) "_" ++blocks[name]
  next
}

inside && /^```$/ {
  inside = 0
  if (body ~ /int main\(/)
    printf "%s%s", includes, body > (directory "/" name "_program.c")
  else
    printf "%svoid %s(void) {\n%s}\n", includes, name, body > fragments
}

inside && /^#include/ {
  includes = includes $0 "\n"
  $0 = ""
}

inside { body = body $0 "\n" }
