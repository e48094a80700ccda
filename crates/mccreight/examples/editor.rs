//! McCreight's text editor: a file stays searchable while it is edited.
//!
//! Takes a file name, and reads commands from standard input, one a line:
//!
//! - `replace START END TEXT` replaces the bytes from `START` up to `END` with the rest of the line,
//!   which may be empty. It prints nothing.
//! - `find PATTERN` prints one line: the ascending offsets of the rest of the line.
//!
//! A bad command is reported and skipped, and makes the exit status 2. The file is never written.

use std::{
    env,
    error::Error,
    fs,
    io::{self, BufRead, Write},
    path::Path,
    process::ExitCode,
};

use mccreight::{Navigate, edit::EditableTree};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let outcome = match &arguments[..] {
        [file] => edit(file.as_ref()),
        _ => Err("usage: editor FILE, with commands on standard input".into()),
    };
    match outcome {
        Ok(status) => status,
        Err(error) => {
            eprintln!("editor: {error}");
            ExitCode::from(2)
        }
    }
}

fn edit(file: &Path) -> Result<ExitCode> {
    let text = fs::read(file).map_err(|error| format!("{}: {error}", file.display()))?;
    let mut tree = EditableTree::new(text)?;
    let mut status = ExitCode::SUCCESS;
    for (number, line) in (1_u64..).zip(io::stdin().lock().split(b'\n')) {
        let line = line?;
        match run(&mut tree, line.strip_suffix(b"\r").unwrap_or(&line)) {
            Ok(None) => {}
            Ok(Some(answer)) => match writeln!(io::stdout(), "{answer}") {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => break,
                written => written?,
            },
            Err(error) => {
                eprintln!("editor: line {number}: {error}");
                status = ExitCode::from(2);
            }
        }
    }
    Ok(status)
}

/// Runs one command, and returns the line to print if there is one.
fn run(tree: &mut EditableTree, line: &[u8]) -> Result<Option<String>> {
    match first_word(line) {
        (b"replace", rest) => {
            let (start, rest) = first_word(rest);
            let (end, text) = first_word(rest);
            tree.replace(offset(start)?..offset(end)?, text)?;
            Ok(None)
        }
        (b"find", pattern) => {
            let mut offsets: Vec<_> = tree.locate(pattern).map(|hit| hit.offset).collect();
            offsets.sort_unstable();
            Ok(Some(offsets.iter().map(usize::to_string).collect::<Vec<_>>().join(" ")))
        }
        _ if line.is_empty() => Ok(None),
        _ => Err("expected `replace START END TEXT` or `find PATTERN`".into()),
    }
}

/// Splits at the first space. Any further spaces belong to the rest.
fn first_word(line: &[u8]) -> (&[u8], &[u8]) {
    match line.iter().position(|&byte| byte == b' ') {
        Some(space) => (&line[..space], &line[space + 1..]),
        None => (line, b""),
    }
}

fn offset(word: &[u8]) -> Result<usize> {
    let word = String::from_utf8_lossy(word);
    word.parse().map_err(|_| format!("expected an offset, found {word:?}").into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn session(text: &str, commands: &[&str]) -> Vec<String> {
        let mut tree = EditableTree::new(text).unwrap();
        let answer = |line: &&str| {
            run(&mut tree, line.as_bytes()).unwrap_or_else(|error| Some(error.to_string()))
        };
        commands.iter().filter_map(answer).collect()
    }

    #[test]
    fn text_and_patterns_are_the_rest_of_the_line() {
        let commands = ["find ana", "replace 3 3  a b ", "find  a", "find x", "", "replace 0 4"];
        assert_eq!(session("banana", &commands), ["1 3", "3 7", ""]);
        assert_eq!(session("banana", &["replace 0 1", "replace 4 5 ", "find an"]), ["0 2"]);
    }

    #[test]
    fn bad_commands_are_named_and_change_nothing() {
        let answers = session("ab", &["replace 1 9 x", "replace 1", "undo", "find ab"]);
        assert_eq!(answers[0], "the range 1..9 is out of bounds: the length is 2");
        assert_eq!(answers[1], "expected an offset, found \"\"");
        assert!(answers[2].starts_with("expected `replace"));
        assert_eq!(answers[3], "0");
    }
}
