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
    serve(EditableTree::new(text)?, io::stdin().lock(), io::stdout().lock(), io::stderr())
}

/// Runs every command, and returns the exit status.
fn serve(
    mut tree: EditableTree,
    commands: impl BufRead,
    mut answers: impl Write,
    mut complaints: impl Write,
) -> Result<ExitCode> {
    let mut status = ExitCode::SUCCESS;
    for (number, line) in (1_u64..).zip(commands.split(b'\n')) {
        // A script that was saved on Windows may have a byte-order mark and carriage returns.
        let line = line?;
        let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&line);
        match run(&mut tree, line.strip_suffix(b"\r").unwrap_or(line)) {
            Ok(None) => {}
            Ok(Some(answer)) => match writeln!(answers, "{answer}") {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => break,
                written => written?,
            },
            Err(error) => {
                writeln!(complaints, "editor: line {number}: {error}")?;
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

    /// The answers and the complaints.
    fn outputs(text: &str, commands: &str) -> [String; 2] {
        let (mut answers, mut complaints) = (Vec::new(), Vec::new());
        let tree = EditableTree::new(text).unwrap();
        let status = serve(tree, commands.as_bytes(), &mut answers, &mut complaints).unwrap();
        assert_eq!(status, ExitCode::from(if complaints.is_empty() { 0 } else { 2 }));
        [answers, complaints].map(|bytes| String::from_utf8(bytes).unwrap())
    }

    #[test]
    fn text_and_patterns_are_the_rest_of_the_line() {
        let commands = "find ana\nreplace 3 3  a b \nfind  a\nfind x\n\nreplace 0 4\n";
        assert_eq!(outputs("banana", commands), ["1 3\n3 7\n\n", ""]);
        assert_eq!(outputs("banana", "replace 0 1\nreplace 4 5 \nfind an\n"), ["0 2\n", ""]);
    }

    #[test]
    fn a_script_saved_on_windows_works() {
        assert_eq!(outputs("banana", "\u{feff}replace 0 1 an\r\nfind ana"), ["0 2 4\n", ""]);
    }

    #[test]
    fn bad_commands_are_named_and_change_nothing() {
        let complaints = "editor: line 1: the range 1..9 is out of bounds: the length is 2\n\
            editor: line 2: expected an offset, found \"\"\n\
            editor: line 3: expected `replace START END TEXT` or `find PATTERN`\n";
        assert_eq!(outputs("ab", "replace 1 9 x\nreplace 1\nundo\nfind ab\n"), ["0\n", complaints]);
    }

    #[test]
    fn a_missing_file_is_named() {
        let error = edit("no-such-file.txt".as_ref()).unwrap_err();
        assert!(error.to_string().starts_with("no-such-file.txt: "));
    }
}
