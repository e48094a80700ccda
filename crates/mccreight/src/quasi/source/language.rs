//! The languages that the lexer knows, with their file extensions and keywords.

/// A programming language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// C and C++. Also a fair guess for any other language with braces and `//` comments.
    C,
    /// C#.
    CSharp,
    /// Go.
    Go,
    /// Java.
    Java,
    /// JavaScript and TypeScript.
    JavaScript,
    /// Python.
    Python,
    /// Rust.
    Rust,
    /// Kotlin.
    Kotlin,
}

impl Language {
    /// The language of files with this extension, given without its dot and in either case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        Some(match extension.to_ascii_lowercase().as_str() {
            "c" | "h" | "cc" | "cpp" | "cxx" | "c++" | "hh" | "hpp" | "hxx" | "h++" | "cu"
            | "cuh" | "inl" | "ipp" | "tcc" | "tpp" | "cppm" | "ixx" | "ino" => Self::C,
            "cs" | "csx" => Self::CSharp,
            "go" => Self::Go,
            "java" => Self::Java,
            "js" | "jsx" | "mjs" | "cjs" | "ts" | "tsx" | "mts" | "cts" => Self::JavaScript,
            "kt" | "kts" => Self::Kotlin,
            "py" | "pyi" | "pyw" => Self::Python,
            "rs" => Self::Rust,
            _ => return None,
        })
    }

    /// The language with this name or this extension, in either case: `c`, `csharp`, `go`, `java`,
    /// `javascript`, `typescript`, `kotlin`, `python` or `rust`.
    pub fn from_name(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().as_str() {
            "csharp" => Some(Self::CSharp),
            "javascript" | "typescript" => Some(Self::JavaScript),
            "kotlin" => Some(Self::Kotlin),
            "python" => Some(Self::Python),
            "rust" => Some(Self::Rust),
            _ => Self::from_extension(name),
        }
    }

    /// The reserved words, separated by spaces.
    pub(super) fn keywords(self) -> &'static str {
        match self {
            Self::C => {
                "_Alignas _Alignof _Atomic _Bool _Complex _Generic _Noreturn _Static_assert \
                 _Thread_local alignas alignof asm auto bool break case catch char class co_await \
                 co_return co_yield concept const const_cast consteval constexpr constinit \
                 continue decltype default delete do double dynamic_cast else enum explicit \
                 extern false float for friend goto if inline int long mutable namespace new \
                 noexcept nullptr operator private protected public register reinterpret_cast \
                 requires restrict return short signed sizeof static static_assert static_cast \
                 struct switch template this thread_local throw true try typedef typeid typename \
                 typeof union unsigned using virtual void volatile while"
            }
            Self::CSharp => {
                "abstract as async await base bool break byte case catch char checked class const \
                 continue decimal default delegate do double else enum event explicit extern \
                 false finally fixed float for foreach goto if implicit in int interface internal \
                 is lock long namespace new null object operator out override params private \
                 protected public readonly ref return sbyte sealed short sizeof stackalloc static \
                 string struct switch this throw true try typeof uint ulong unchecked unsafe \
                 ushort using var virtual void volatile while yield"
            }
            Self::Go => {
                "break case chan const continue default defer else fallthrough false for func go \
                 goto if import interface map nil package range return select struct switch true \
                 type var"
            }
            Self::Java => {
                "abstract assert boolean break byte case catch char class const continue default \
                 do double else enum extends false final finally float for goto if implements \
                 import instanceof int interface long native new null package private protected \
                 public return short static strictfp super switch synchronized this throw throws \
                 transient true try var void volatile while"
            }
            Self::JavaScript => {
                "async await break case catch class const continue debugger default delete do \
                 else enum export extends false finally for function if implements import in \
                 instanceof interface let new null of private protected public return static \
                 super switch this throw true try typeof var void while with yield"
            }
            Self::Kotlin => {
                "abstract as break by catch class companion const constructor continue do else \
                 enum false finally for fun if import in init inline interface internal is \
                 lateinit null object override package private protected public return sealed \
                 super suspend this throw true try typealias val var when while"
            }
            Self::Python => {
                "False None True and as assert async await break class continue def del elif else \
                 except finally for from global if import in is lambda nonlocal not or pass raise \
                 return try while with yield"
            }
            Self::Rust => {
                "Self _ as async await break const continue crate dyn else enum extern false fn \
                 for if impl in let loop match mod move mut pub ref return self static struct \
                 super trait true type unsafe use where while"
            }
        }
    }
}
