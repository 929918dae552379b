# Changes functions of base R, for all who call them.

replace_in_base <- function(name, value) replace_in(baseenv(), name, value)

replace_in <- function(env, name, value) {
  locked <- bindingIsLocked(name, env)
  unlockBinding(name, env)
  assign(name, value, envir = env)
  if (locked) lockBinding(name, env)
}

# Makes a function evaluate `code` in its own frame first, and returns it as it was. A wrapper would show among the
# calls of an error. The old body stays compiled, and R does not compile the little that is new.
precede_in_base <- function(name, code) {
  original <- baseenv()[[name]]
  body <- call("{", code, .Internal(bodyCode(original)))
  replace_in_base(name, as.function(c(formals(original), body), envir = environment(original)))
  invisible(original)
}
