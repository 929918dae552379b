# Reads an installed OrgDb for src/run/inputs/org-db.ts. Genes are numbered from 0, as Node has them.

read_org_db <- function(name, key_types, ontologies) {
  packages <- c(name, if (length(ontologies) > 0) "GO.db")
  absent <- packages[vapply(packages, function(package) is.null(installed_version(package)), NA)]
  if (length(absent) > 0) {
    return(list(absent = absent))
  }
  db <- getExportedValue(name, name)
  genes <- AnnotationDbi::keys(db)
  # Where an ID has several genes the first is taken, and the lowest Entrez ID is the longest known.
  genes <- genes[order(nchar(genes), genes, method = "radix")]
  available <- AnnotationDbi::columns(db)
  # Yeast has its symbols where the other species have their descriptions.
  wanted <- if ("SYMBOL" %in% available) c("SYMBOL", "GENENAME") else c("GENENAME", "DESCRIPTION")
  wanted <- structure(c(wanted, "GENETYPE", "ENTREZID"), names = c("symbol", "description", "biotype", "entrez_id"))
  key_columns <- structure(replace(key_types, key_types == "SYMBOL", wanted[["symbol"]]), names = key_types)
  pairs <- sapply(intersect(c(wanted, key_columns), available), gene_pairs, db, genes, simplify = FALSE)
  list(
    versions = sapply(packages, function(package) format(installed_version(package)), simplify = FALSE),
    keys = lapply(key_columns[key_columns %in% available], function(column) pairs[[column]]),
    columns = lapply(wanted[wanted %in% available], function(column) {
      values <- pairs[[column]]$ids[match(seq_along(genes) - 1L, pairs[[column]]$genes)]
      replace(values, is.na(values), "")
    }),
    ontologies = sapply(ontologies, go_terms, db, genes, simplify = FALSE)
  )
}

gene_pairs <- function(column, db, genes) {
  table <- AnnotationDbi::select(db, genes, column)
  known <- !is.na(table[[column]])
  list(ids = as.character(table[[column]][known]), genes = match(table[[1]][known], genes) - 1L)
}

# Each term with its own genes and those of the terms below it. select() gives the same, in ten times as long.
go_terms <- function(ontology, db, genes) {
  connection <- AnnotationDbi::dbconn(db)
  tables <- DBI::dbListTables(connection)
  table <- c("GO:BP" = "go_bp_all", "GO:MF" = "go_mf_all", "GO:CC" = "go_cc_all")[[ontology]]
  if (!table %in% tables) refuse_data("it has no terms of ", ontology)
  # Under any schema, a table's first column is the gene's number and its second the ID.
  own <- DBI::dbReadTable(connection, intersect(c("sgd", "genes"), tables)[[1]])
  annotated <- DBI::dbReadTable(connection, table)
  numbers <- match(own[[2]], genes)[match(annotated[[1]], own[[1]])] - 1L
  members <- lapply(split(numbers[!is.na(numbers)], annotated[[2]][!is.na(numbers)]), unique)
  terms <- AnnotationDbi::Term(GO.db::GOTERM)[names(members)]
  list(names = trimws(paste(names(members), replace(terms, is.na(terms), ""))), genes = unname(members))
}
