//! Compares the library with its oracle and its peers on answers, size and speed.
