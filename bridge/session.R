# Answers Node's requests, which come in batches. Interrupts are allowed only while the user's code runs.

# Larger replies go through a file, which is faster than a pipe.
largest_inline <- 32768

serve_calls <- function() {
  if (isTRUE(boot$records_pid)) writeLines(format(Sys.getpid()), file.path(folder, "pid"))
  use_own_tempdir()
  options(device = function(...) grDevices::pdf(NULL))
  state$printed <- file.path(folder, c("stdout", "stderr"))
  state$spilled <- 0
  suspendInterrupts(repeat {
    batch <- tryCatch(unserialize(channel_end(1)), error = function(e) quit("no", runLast = FALSE))
    answer_batch(batch)
    if (boot$once) quit("no")
  })
}

# A call may run closeAllConnections(), and the number may since have gone to another connection.
channel_end <- function(end) {
  con <- state$ends[[end]]
  now <- if (any(.Internal(getAllConnections()) == unclass(con))) .Internal(getConnection(con))
  if (is.null(now) || !identical(attr(now, "conn_id"), attr(con, "conn_id"))) {
    con <- file(boot$channel[[end]], c("rb", "ab")[[end]], raw = TRUE)
    state$ends[[end]] <- con
  }
  con
}
state$ends <- list(NULL, NULL)

# Handlers cost more than a small call does, so they are set up once, and again only after a failure.
answer_batch <- function(batch) {
  done <- 0
  while (done < length(batch)) {
    failure <- tryCatch(
      withCallingHandlers(
        while (done < length(batch)) {
          answer(batch[[done + 1]])
          done <- done + 1
        },
        error = note_error, warning = note_warning, message = note_message,
        # What is given to stop() need not be of the class error.
        condition = function(e) if (identical(sys.function(sys.nframe() - 1), stop)) note_error(e)
      ),
      wraprFailure = function(e) list("error", e$failure),
      stackOverflowError = function(e) list("error", describe_error(e, integer())),
      interrupt = function(e) list("interrupt", NULL)
    )
    if (is.null(failure)) break
    state$place <- NULL
    send_reply(failure[[1]], failure[[2]])
    if (boot$once) quit("no")
    done <- done + 1
  }
}

# A request is a list: operation, target, arguments, whether these hold placeholders, keeping, seed or stream.
answer <- function(request) {
  if (is.character(request)) request <- take_file(request)
  random <- request[[6]]
  if (!is.null(random)) apply_seed(random)
  value <- allowInterrupts(operations[[request[[1]]]](request[[2]], request[[3]], request[[4]]))
  keeping <- request[[5]]
  if (keeping != "always" && is.atomic(value) && is.null(attributes(value))) {
    return(send_reply("value", value))
  }
  plain <- if (keeping != "always") as_plain(value)
  if (is.null(plain)) send_reply("handle", keep_object(value, keeping)) else send_reply("value", plain[[1]])
}

take_file <- function(name) {
  path <- file.path(folder, name)
  on.exit(unlink(path))
  read_value(path)
}

# This is a third of a small call's time, so it calls R's internals without their wrappers.
# A value that came with no output is a list of one.
send_reply <- function(kind, value) {
  .Internal(flush(.Internal(stdout())))
  printed <- .Internal(file.info(state$printed, FALSE))[[1]]
  bare <- all(kind == "value", printed == 0, is.null(c(state$warnings, state$messages)), na.rm = TRUE)
  reply <- if (bare) list(value) else list(value, kind, printed, state$warnings, state$messages)
  if (!bare) state$warnings <- state$messages <- NULL
  if (!all(bare, is.numeric(value), length(value) < 1000, is.null(attributes(value)))) reply <- spill_if_large(reply)
  con <- channel_end(2)
  .Internal(writeBin(.Internal(serialize(reply, NULL, 3L, 2L, NULL)), con, NA_integer_, FALSE, FALSE))
  .Internal(flush(con))
}

spill_if_large <- function(reply) {
  if (length(reply[[1]]) < largest_inline && utils::object.size(reply) < largest_inline) {
    return(reply)
  }
  state$spilled <- state$spilled + 1
  name <- sprintf("reply-%.0f.bin", state$spilled)
  write_value(reply, file.path(folder, name))
  name
}

note_error <- function(condition) {
  if (!is_raised(condition, sys.nframe())) {
    if (!is.null(findRestart("muffleMessage"))) note_message(condition)
    if (!is.null(findRestart("muffleWarning"))) note_warning(condition)
    return()
  }
  frames <- seq_len(sys.nframe())
  ours <- vapply(frames, function(i) is_bridge_function(sys.function(i)), NA)
  names <- vapply(sys.calls()[frames], call_name, "")
  # The user's calls start above the bridge's last eval().
  entry <- max(0, which(ours[-length(ours)] & names[-1] == "eval"))
  shown <- if (entry > 0) frames[frames > entry + 2] else integer()
  failure <- c(describe_error(condition, shown), list(unknown = condition$unknown, known = condition$known))
  signalCondition(structure(list(failure = failure), class = c("wraprFailure", "condition")))
}

note_warning <- function(condition) {
  if (getOption("warn") >= 2) {
    return()
  }
  if (getOption("warn") >= 0 && length(state$warnings) < most_warnings) {
    state$warnings <- c(state$warnings, conditionMessage(condition))
  }
  tryInvokeRestart("muffleWarning")
}

note_message <- function(condition) {
  state$messages[length(state$messages) + 1] <- paste(conditionMessage(condition), collapse = "")
  tryInvokeRestart("muffleMessage")
}
