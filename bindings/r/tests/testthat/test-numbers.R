test_that("a profile is the command's, as an array over S, F and M", {
  profile <- on_small_grid(ws_profile, "ul:30,5,18")
  expected <- command("profile", "ul:30,5,18", small_grid)
  expect_equal(dim(profile$stable), c(20, 40, 3))
  expect_identical(c(sum(profile$stable), profile$stable_count), rep(expected$stable, 2))
  expect_identical(profile$stable_volume, expected$stable_volume)
  points <- as.data.frame(profile)
  at <- points$S == profile$axes$S[5] & points$M == 2
  expect_identical(points$stable[at], unname(profile$stable[5, , 3]))
  expect_output(print(profile), "417 of 2400")
})

test_that("eigenvalues are those of the Jacobian, and no digit of a setting is lost", {
  point <- ws_eigen("ul:10,3,5", S = 1 / 3)
  expect_identical(point$point$S, 1 / 3)
  expect_identical(unname(point$jacobian), command("eigen", "ul:10,3,5", "-S", sprintf("%.17g", 1 / 3))$jacobian)
  expect_equal(Re(point$eigenvalues), sort(Re(eigen(point$jacobian)$values), decreasing = TRUE))
})

test_that("the other verbs give the command's numbers, and tables", {
  expect_same <- function(result, keys, ...) {
    expect_identical(unclass(result)[keys], command(...)[keys])
    expect_gt(nrow(as.data.frame(result)), 1)
  }
  path <- ws_path("ul:30,6,9", M = 2, from = c(0, 2), to = c(1, 0))
  expect_same(path, "crossings", "path", "ul:30,6,9", "-M", "2", "--from", "0,2", "--to", "1,0")
  expect_same(ws_enrich("example:bay", starts = 20), "outcomes", "enrich", "example:bay", "--starts", "20")
  starved <- ws_enrich("chain:3", S = 0.2, F = 0.8, M = 1.2, mortality_share = 0.3, capacity = 0.01)
  expect_identical(as.data.frame(starved)[1, c("species", "stable")], data.frame(species = "2", stable = TRUE))
  expect_gt(nrow(as.data.frame(on_small_grid(ws_keystones, "ul:6,1,2", removals = "species"))), 1)
  expect_same(ws_slice("ul:4,1,2", M = 2), "special_points", "slice", "ul:4,1,2", "-M", "2")
  pair <- c("ul:30,5,17", "ul:30,5,18")
  expect_same(on_small_grid(ws_compare, pair[1], pair[2]), c("gained", "lost"), "compare", pair, small_grid)
  expect_same(on_small_grid(ws_links, pair[1], pair[2]), "steps", "links", pair, small_grid)
  expect_same(on_small_grid(ws_keystones, "ul:6,1,2"), c("links", "species"), "keystones", "ul:6,1,2", small_grid)
  expect_same(ws_describe("example:lake"), "metrics", "describe", "example:lake")
  impact <- on_small_grid(ws_impact, "example:bay", press = "cod")
  expect_same(impact, "effects", "impact", "example:bay", "--press", "cod", small_grid)
  pairs <- as.data.frame(impact)
  expect_identical(pairs$impact[pairs$affected == "sprat" & pairs$pushed == "cod"], impact$impact["sprat", "cod"])
})

test_that("keystones come as one table of species and links", {
  edits <- as.data.frame(on_small_grid(ws_keystones, pond_links, mortality_share = 0.3))
  expect_equal(as.vector(table(edits$edit)), c(8, 6))
  expect_true(edits$collapsed[edits$name %in% "algae"])
})

test_that("any study runs, from a list, a file or a result", {
  study <- list(command = "ensemble", pool = "beaufort", sizes = "5:6", webs = 3)
  out <- tempfile()
  ensemble <- ws_run(study, seed = 7, out = out)
  expected <- command("ensemble", "beaufort", "--sizes", "5:6", "--webs", "3", "--seed", "7")
  expect_identical(ensemble$groups, expected$groups)
  expect_identical(nrow(as.data.frame(ensemble)), 6L)
  expect_identical(ws_run(file.path(out, "result.json"))$tables, ensemble$tables)
  expect_identical(ws_run(ensemble)$tables, ensemble$tables)
  parts <- list(one = list(command = "eigen", web = pond_links), two = list(command = "eigen", web = "chain:3"))
  expect_true("one/jacobian" %in% names(quietly(ws_run(list(command = "batch", parts = parts)))$tables))
})

test_that("a spread says whether a change holds", {
  result <- ws_compare("ul:30,5,17", "ul:30,5,18", S = c(0, 1, 10), F = c(0, 2, 20), weight_spread = c(0, 0.4, 3))
  expect_equal(result$spread$weight_spread, c(0, 0.2, 0.4))
  expect_identical(result$spread$holds, c(TRUE, FALSE, FALSE))
  expect_identical(as.data.frame(result, table = "spread")$holds[1:3], result$spread$holds)
})

test_that("many webs keep their labels, and a web is held against null webs", {
  chain <- rbind(c(0, 1, 0), c(0, 0, 1), c(0, 0, 0))
  three <- on_small_grid(ws_compare, "chain:3", ws_web(t(chain), "flipped", flip = TRUE), chain)
  expect_identical(as.data.frame(three)$name[1:2], c("chain:3", "flipped"))
  expect_identical(three$webs$stable_volume[2], three$webs$stable_volume[3])
  named <- on_small_grid(ws_compare, webs = list(plain = chain, own = list(web = t(chain), flip = TRUE)))
  expect_identical(named$webs$name, c("plain", "own"))
  expect_identical(named$webs$self_regulation[1], named$webs$self_regulation[2])
  chance <- suppressWarnings(ws_compare("example:lake", null = TRUE, nulls = 40, mortality_share = 0.3))
  expect_identical(as.data.frame(chance)$kind, c("ordered", "free"))
})

test_that("the table of a batch has all its parts", {
  part <- function(command, web) list(command = command, web = web, S = c(0, 1, 3), F = c(0, 2, 4), M = 2)
  parts <- list(short = part("profile", "chain:2"), long = part("profile", "chain:4"))
  parts$edits <- part("keystones", "chain:3")
  table <- as.data.frame(suppressWarnings(ws_run(list(command = "batch", parts = parts))))
  expect_identical(as.vector(table(table$part)[names(parts)]), c(12L, 12L, 5L))
})
