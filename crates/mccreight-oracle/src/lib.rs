//! Reference structures written for obviousness. They share no code with the library.
