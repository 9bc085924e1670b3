# Saves the blocks that are marked with a file's name, and runs those of R.
follow <- function(page) {
  lines <- readLines(page, encoding = "UTF-8")
  fences <- matrix(grep("^```", lines), nrow = 2)
  folder <- tempfile()
  dir.create(folder)
  earlier <- setwd(folder)
  grDevices::pdf(NULL)
  on.exit(setwd(earlier))
  on.exit(grDevices::dev.off(), add = TRUE)
  workspace <- new.env()
  marks <- substring(lines[fences[1, ]], 4)
  for (block in seq_along(marks)) {
    text <- lines[seq(fences[1, block] + 1, fences[2, block] - 1)]
    if (grepl(" file=", marks[block])) writeLines(text, sub(".* file=", "", marks[block]))
    if (marks[block] == "r") suppressWarnings(eval(parse(text = text), workspace), classes = "webstab_note")
  }
  sum(marks == "r")
}

test_that("the manual's examples run", {
  source <- Sys.getenv("WEBSTAB_SOURCE")
  skip_if(source == "", "WEBSTAB_SOURCE does not name the folder that holds the manual")
  pages <- file.path(source, c("README.md", file.path("docs", list.files(file.path(source, "docs"), "[.]md$"))))
  expect_gt(sum(vapply(pages, follow, numeric(1))), 3)
})
