test_that("matrices, data frames and graphs give the same links", {
  expected <- sort(paste(pond_links$prey, pond_links$predator))
  crossed <- table(pond_links)
  square <- matrix(0, 6, 6, dimnames = list(names(pond_masses), names(pond_masses)))
  square[as.matrix(pond_links)] <- 1
  graph <- igraph::graph_from_data_frame(pond_links)
  webs <- list(pond_links, pond_links[2:1], as.matrix(pond_links), crossed, t(crossed), square > 0, graph)
  for (web in c(webs, list(as.data.frame(square), data.frame(lapply(pond_links, factor))))) {
    expect_identical(links_of(web), expected)
  }
  expect_identical(links_of(rbind(c(0, 1), c(0, 0))), "1 2")
})

test_that("masses come from a vector, a table or a graph, as from a file", {
  table <- data.frame(name = names(pond_masses), mass = unname(pond_masses))
  expected <- command("eigen", saved(pond_links), "--species", saved(table))
  jacobian <- function(...) unname(quietly(ws_eigen(...))$jacobian[expected$names, expected$names])
  expect_identical(jacobian(pond_links, species = pond_masses), expected$jacobian)
  expect_identical(jacobian(pond_links, species = data.frame(mass = pond_masses)), expected$jacobian)
  expect_identical(jacobian(quietly(ws_web(pond_links, species = table))), expected$jacobian)
  expect_equal(jacobian(igraph::graph_from_data_frame(pond_links, vertices = table)), expected$jacobian)
})

test_that("a cheddar community is read as its folder is", {
  nodes <- data.frame(node = names(pond_masses), M = pond_masses, N = 100 / sqrt(pond_masses))
  nodes$N <- signif(nodes$N, 6)
  links <- stats::setNames(pond_links, c("resource", "consumer"))
  properties <- list(title = "Pond", M.units = "kg", N.units = "m^-2")
  community <- structure(
    list(nodes = nodes, trophic.links = links, properties = properties),
    class = c("Community", "list")
  )
  folder <- tempfile()
  dir.create(folder)
  Map(saved, community, file.path(folder, paste0(names(community), ".csv")))
  expected <- command("eigen", folder, "--flows", "metabolic")$jacobian
  expect_identical(unname(quietly(ws_eigen(community, flows = "metabolic"))$jacobian), expected)
})

test_that("an Rpath parameter object brings its flows", {
  model <- data.frame(
    Group = c("cod", "sprat", "algae", "Detritus", "Nets"), Type = c(0, 0, 1, 2, 3), Biomass = c(1, NA, 10, 100, NA),
    PB = c(0.8, 2, 50, NA, NA), QB = c(4, 10, NA, NA, NA), EE = c(NA, 0.8, NA, NA, NA), ProdCons = NA,
    BioAcc = c(0, 0, 0, 0, NA), Unassim = c(0.2, 0.2, 0, 0, NA), DetInput = c(NA, NA, NA, 0, NA),
    Detritus = c(1, 1, 1, 0, 1), Nets = c(0.2, 0.6, 0, 0, NA), Nets.disc = c(0, 0, 0, 0, NA)
  )
  diet <- data.frame(
    Group = c("cod", "sprat", "algae", "Detritus", "Import"), cod = c(NA, 1, NA, NA, NA),
    sprat = c(NA, NA, 0.9, 0.1, NA), algae = NA
  )
  parameters <- structure(list(model = model, diet = diet, stanzas = list()), class = "Rpath.params")
  point <- quietly(ws_eigen(parameters))
  expect_identical(point$flows, "measured")
  expect_identical(unname(point$jacobian), command("eigen", saved(diet), "--ecopath", saved(model))$jacobian)
  expect_identical(on_small_grid(ws_compare, parameters, parameters)$gained, 0L)
})

test_that("a balanced Rpath model gives what its parameters give, with a mixotroph and a catch", {
  groups <- c("cod", "mixotroph", "algae", "Detritus", "Nets")
  model <- data.frame(
    Group = groups, Type = c(0, 0.25, 1, 2, 3), Biomass = c(1, 4, 10, 100, NA), PB = c(0.8, 2, 50, NA, NA),
    QB = c(4, 10, NA, NA, NA), EE = NA, ProdCons = NA, BioAcc = 0, Unassim = c(0.2, 0.2, 0, 0, 0), DetInput = NA,
    Detritus = c(1, 1, 1, 0, 1), Nets = c(0.2, 0.6, 0, 0, 0), Nets.disc = c(0.1, 0, 0, 0, 0)
  )
  diet <- data.frame(
    Group = c(groups[1:4], "Import"), cod = c(0, 0.8, 0, 0, 0.2), mixotroph = c(0, 0, 0.9, 0.1, 0), algae = 0
  )
  expected <- quietly(ws_eigen(structure(list(model = model, diet = diet), class = "Rpath.params")))$jacobian
  filled <- function(values) stats::setNames(replace(values, is.na(values), 0), groups)
  balanced <- list(
    Group = groups, type = filled(model$Type), Biomass = filled(model$Biomass), PB = filled(model$PB),
    QB = filled(model$QB), EE = filled(c(0.375, 0.475, 0.054, NA, NA)), BA = filled(model$BioAcc),
    Unassim = filled(model$Unassim), DC = sweep(as.matrix(diet[-1]), 2, c(1, 0.75, 1), "*"),
    DetFate = cbind(Detritus = model$Detritus), Landings = cbind(Nets = model$Nets),
    Discards = cbind(Nets = model$Nets.disc)
  )
  expect_equal(quietly(ws_eigen(structure(balanced, class = "Rpath")))$jacobian, expected, tolerance = 1e-12)
  expect_error(ws_web(structure(balanced[1:3], class = "Rpath")), "has no PB")
})

test_that("numbers as row names are the species' ids", {
  frame <- utils::read.csv(text = ",3,4,5\n1,1,0,0\n2,1,1,0\n3,0,1,0\n4,0,0,1", row.names = 1)
  links <- quietly(ws_web(frame))$links
  expect_identical(paste(links$prey, links$predator), c("1 3", "2 3", "2 4", "3 4", "4 5"))
  web <- quietly(ws_web(frame, species = data.frame(mass = c(50, 40, 30, 20, 10), row.names = 5:1)))
  expect_equal(web$species$mass, c(10, 20, 30, 40, 50))
})

test_that("names with quotes, spaces and accents arrive intact, in any locale", {
  odd <- c("alg\u00e6 \"sp.\" 1", "l'\u00e9crevisse, jeune", "=\u9c7c; $(ls) \\n", "007")
  chain <- data.frame(prey = odd[1:3], predator = odd[2:4])
  locale <- Sys.getlocale("LC_CTYPE")
  on.exit(Sys.setlocale("LC_CTYPE", locale))
  for (tried in c(locale, "C")) {
    Sys.setlocale("LC_CTYPE", tried)
    for (web in list(chain, igraph::graph_from_data_frame(chain), quietly(ws_web(chain, name = odd[2])))) {
      point <- quietly(ws_eigen(web))
      expect_identical(point$names, odd)
      expect_identical(names(point$tables$jacobian)[-1], odd)
    }
    steps <- as.data.frame(on_small_grid(ws_links, chain, add_link = odd[c(3, 2)]))
    expect_identical(c(steps$prey, steps$predator), odd[c(3, 2)])
    file <- ws_save(point, tempfile(fileext = ".svg"), title = odd[2])
    expect_true(any(grepl("\u00e9crevisse", readLines(file, encoding = "UTF-8", warn = FALSE), fixed = TRUE)))
  }
})

test_that("a web can be edited and saved", {
  pond <- quietly(ws_web(pond_links, name = "The pond"))
  edited <- quietly(ws_web(pond, remove_link = pond_links[7:8, ], add_link = c("snail", "perch")))
  expect_output(print(pond), "The pond: 6 species, 8 links")
  expect_false("pike" %in% edited$species$name)
  expect_identical(links_of(quietly(ws_save(edited, tempfile(fileext = ".csv")))), links_of(edited))
})
