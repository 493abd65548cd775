//! From the text of PostScript to the steps that it takes.

use hayro_postscript::{Scanner, Token};

use super::path;

#[derive(Clone)]
pub(super) enum Value {
    Number(f64),
    Array(Vec<f64>),
    /// A string or a name.
    Text(Vec<u8>),
    Font(String, f64),
}

pub(super) enum Step {
    Push(Value),
    Operate(&'static str),
}

const OPERATORS: &str = "add sub mul div neg truncate clear exch pop def showpage gsave grestore translate rotate scale \
    concat dtransform idtransform currentpoint setgray setrgbcolor setcmykcolor setlinewidth setlinecap setlinejoin \
    setmiterlimit setdash stroke fill eofill clip eoclip findfont scalefont setfont currentfont show";

/// The procedures that MetaPost defines in a figure's prologue, if it defines them at all.
fn procedure(name: &str) -> Option<&'static str> {
    Some(match name {
        "fshow" => "exch findfont exch scalefont setfont show",
        "hlw" => "0 dtransform exch truncate exch idtransform pop setlinewidth",
        "vlw" => "0 exch dtransform truncate idtransform setlinewidth pop",
        "rd" => "[] 0 setdash",
        "B" => "gsave fill grestore",
        "l" => "lineto",
        "r" => "rlineto",
        "c" => "curveto",
        "m" => "moveto",
        "p" => "closepath",
        "n" => "newpath",
        "C" => "setcmykcolor",
        "G" => "setgray",
        "R" => "setrgbcolor",
        "lj" => "setlinejoin",
        "ml" => "setmiterlimit",
        "lc" => "setlinecap",
        "S" => "stroke",
        "F" => "fill",
        "q" => "gsave",
        "Q" => "grestore",
        "s" => "scale",
        "t" => "concat",
        "sd" => "setdash",
        "P" => "showpage",
        "W" => "clip",
        _ => return None,
    })
}

fn word<'a>(token: &Token<'a>) -> Option<&'a str> {
    if let Token::Name(name) = token { name.as_str().filter(|_| !name.is_literal()) } else { None }
}

/// `None` if the code is malformed, or has something unknown.
pub(super) fn compile(code: &[u8]) -> Option<Vec<Step>> {
    let (mut scanner, mut tokens, mut steps) = (Scanner::new(code), Vec::new(), Vec::new());
    while !scanner.at_end() {
        tokens.push(scanner.parse_token().ok()?);
    }
    let mut rest = &tokens[..];
    while let Some(token) = rest.split_off_first() {
        // MetaPost leaves it to the driver to define the name of a font.
        let is_font = rest.get(1).and_then(word) == Some("fshow");
        let step = match (token, word(token).filter(|_| !is_font)) {
            (_, Some("[")) => {
                let elements = rest.split_off(..=rest.iter().position(|token| word(token) == Some("]"))?)?;
                let number =
                    |token: &Token| if let Token::Number(number) = token { Some(number.as_f64()) } else { None };
                Step::Push(Value::Array(elements.split_last()?.1.iter().map(number).collect::<Option<_>>()?))
            }
            (_, Some(name)) if let Some(code) = procedure(name) => {
                steps.extend(compile(code.as_bytes())?);
                continue;
            }
            (_, Some(name)) => {
                Step::Operate(path::OPERATORS.into_iter().chain(OPERATORS.split(' ')).find(|&known| known == name)?)
            }
            (Token::Number(number), _) => Step::Push(Value::Number(number.as_f64())),
            (Token::Name(name), _) => Step::Push(Value::Text(name.as_bytes().into())),
            (Token::String(text), _) => Step::Push(Value::Text(text.decode().ok()?)),
            (Token::Procedure(_), _) => return None,
        };
        steps.push(step);
    }
    Some(steps)
}
