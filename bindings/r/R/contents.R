# Writes R's objects as files, so that the command's readers and rules apply to them.

write_matrix <- function(matrix, file) {
  if (is.character(matrix) && ncol(matrix) %in% 2:3 && is.null(rownames(matrix))) {
    headings <- if (is.null(colnames(matrix))) c("prey", "predator", "weight") else colnames(matrix)
    return(write_csv(split(matrix, col(matrix)), file, headings[seq_len(ncol(matrix))]))
  }
  if (is.complex(matrix) || any(is.infinite(matrix))) {
    refuse("a matrix of links cannot hold complex or infinite numbers")
  }
  labels <- list(rownames(matrix), colnames(matrix))
  is_unlabelled <- vapply(labels, is.null, logical(1))
  if (any(is_unlabelled)) {
    if (nrow(matrix) != ncol(matrix)) {
      refuse("a matrix without names on both sides must be square, not ", nrow(matrix), " by ", ncol(matrix))
    }
    labels[is_unlabelled] <- if (all(is_unlabelled)) list(seq_len(nrow(matrix))) else labels[!is_unlabelled]
  }
  # The names of a table's two sides may say where the prey are.
  sides <- names(dimnames(matrix))
  corner <- paste(sides[nzchar(sides)], collapse = " \\ ")
  write_csv(c(labels[1], split(as.vector(matrix), col(matrix))), file, c(corner, as_text(labels[[2]])))
}

# Row names count only if they do more than number the rows. `corner` is their heading.
write_frame <- function(frame, file, corner = "") {
  rows <- attr(frame, "row.names")
  columns <- as.list(frame)
  has_own_names <- any(vapply(columns, function(column) identical(as.character(column), rows), logical(1)))
  # A matrix of numbered species has headings such as X3. Those of a list would count from X1.
  holds_amounts <- all(vapply(columns, function(column) is.numeric(column) || is.logical(column), logical(1)))
  is_list <- ncol(frame) <= 3 && identical(names(frame), paste0("X", seq_along(frame)))
  is_numbered <- holds_amounts && !is_list && all(grepl("^X?[0-9]+$", names(frame)))
  if (is_numbered) names(columns) <- sub("^X", "", names(columns))
  if ((is.character(rows) || is_numbered) && !has_own_names) columns <- c(stats::setNames(list(rows), corner), columns)
  write_csv(columns, file)
}

write_graph <- function(graph, file) {
  if (!requireNamespace("igraph", quietly = TRUE)) refuse("a graph needs the package igraph")
  # An attribute must not pass for the id of a node or the end of an edge.
  items <- function(own, attributes) {
    is_taken <- tolower(names(attributes)) %in% names(own)
    names(attributes)[is_taken] <- paste0(names(attributes)[is_taken], "_")
    columns <- lapply(c(own, attributes), as_text)
    names(columns) <- as_utf8(names(columns))
    list2DF(columns)
  }
  species <- igraph::vertex_attr(graph)
  ids <- as_text(seq_len(igraph::vcount(graph)))
  if (!is.null(species[["id"]]) && !anyDuplicated(species[["id"]])) {
    ids <- as_text(species[["id"]])
    species[["id"]] <- NULL
  }
  ends <- igraph::as_edgelist(graph, names = FALSE)
  edges <- items(list(source = ids[ends[, 1]], target = ids[ends[, 2]]), igraph::edge_attr(graph))
  write_json(list(directed = igraph::is_directed(graph), nodes = items(list(id = ids), species), edges = edges), file)
}

write_community <- function(community, folder) {
  parts <- unclass(community)
  if (is.null(parts$trophic.links)) refuse("the community has no trophic links")
  dir.create(folder)
  write_csv(as.list(parts$nodes), file.path(folder, "nodes.csv"))
  write_csv(as.list(parts$trophic.links), file.path(folder, "trophic.links.csv"))
  if (length(parts$properties) > 0) write_csv(parts$properties, file.path(folder, "properties.csv"))
}

is_rpath <- function(web) {
  inherits(web, c("Rpath.params", "Rpath"))
}

# The tables of groups and diets, also of a balanced model.
rpath_tables <- function(web) {
  if (inherits(web, "Rpath.params")) {
    return(web)
  }
  web <- unclass(web)
  lacking <- setdiff(c("Group", "type", "Biomass", "PB", "QB", "EE", "DC"), names(web))
  if (length(lacking) > 0) refuse("the Rpath model has no ", toString(lacking))
  or_blank <- function(part) if (is.null(web[[part]])) NA else web[[part]]
  model <- data.frame(
    Group = web$Group, Type = web$type, Biomass = web$Biomass, PB = web$PB, QB = web$QB, EE = web$EE, ProdCons = NA,
    BioAcc = or_blank("BA"), Unassim = or_blank("Unassim"), DetInput = NA, row.names = NULL
  )
  parts <- lapply(c("DetFate", "Landings", "Discards"), function(part) web[[part]])
  if (any(vapply(parts, is.null, logical(1)))) {
    model$Catch <- Reduce(`+`, lapply(Filter(Negate(is.null), parts[2:3]), function(part) rowSums(as.matrix(part))))
    model$DetInput <- NULL
  } else {
    model <- data.frame(model, do.call(cbind, parts), row.names = NULL)
  }
  # Rpath has scaled a mixotroph's diet down to the share that it gets by feeding.
  living <- web$type[seq_len(ncol(web$DC))]
  shares <- sweep(as.matrix(web$DC), 2, ifelse(living < 1, 1 - living, 1), "/")
  colnames(shares) <- web$Group[seq_along(living)]
  prey <- c(web$Group[web$type < 3], "Import")[seq_len(nrow(shares))]
  list(model = model, diet = data.frame(Group = prey, shares, row.names = NULL, check.names = FALSE))
}

write_web <- function(web, file) {
  if (inherits(web, "Community")) {
    write_community(web, file)
  } else if (is_rpath(web)) {
    write_csv(as.list(rpath_tables(web)$diet), file)
  } else if (inherits(web, "igraph")) {
    write_graph(web, file)
  } else if (is.data.frame(web)) {
    write_frame(web, file)
  } else if (length(dim(web)) == 2) {
    write_matrix(as.matrix(web), file)
  } else {
    refuse(
      "a web is a generator's name, a path, a matrix, a data frame, an igraph graph, a cheddar community, an Rpath ",
      "model or a value of ws_web(), not this ", class(web)[1]
    )
  }
}

# A table beside the web. A named vector gives masses.
write_table <- function(table, file, key) {
  if (is.numeric(table) && !is.null(names(table)) && key == "species") {
    write_csv(list(name = names(table), mass = as.vector(table)), file)
  } else if (is.data.frame(table) && key == "species" && is.integer(attr(table, "row.names"))) {
    # Numbers may be the species' ids.
    write_csv(c(list(attr(table, "row.names")), as.list(table)), file, c("", names(table)))
  } else if (is.data.frame(table)) {
    write_frame(table, file, corner = "name")
  } else {
    refuse(key, " must be a path or a data frame")
  }
}
