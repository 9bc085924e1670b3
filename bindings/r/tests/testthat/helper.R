pond_links <- data.frame(
  prey = c("algae", "algae", "Daphnia", "Daphnia", "snail", "roach", "roach", "perch"),
  predator = c("Daphnia", "snail", "roach", "perch", "roach", "perch", "pike", "pike")
)
pond_masses <- c(algae = 1e-12, Daphnia = 1e-6, snail = 1e-3, roach = 0.05, perch = 0.2, pike = 2)
small_grid <- c("-S", "0:1:20", "-F", "0:2:40", "-M", "1:2:3")

quietly <- function(call) suppressWarnings(call, classes = "webstab_note")

on_small_grid <- function(verb, ...) quietly(verb(..., S = c(0, 1, 20), F = c(0, 2, 40), M = ws_axis(1, 2, 3)))

# The result of the command itself, from its flags.
command <- function(...) {
  arguments <- c(..., "--json", "--no-figures", "--out", tempfile())
  jsonlite::fromJSON(system2("webstab", shQuote(arguments), stdout = TRUE, stderr = FALSE))
}

saved <- function(frame, file = tempfile(fileext = ".csv")) {
  utils::write.csv(frame, file, row.names = FALSE, na = "")
  file
}

links_of <- function(web) {
  links <- as.data.frame(quietly(ws_web(web)))
  sort(paste(links$prey, links$predator))
}
