//! Turns a template's operators into calls.
//!
//! minijinja calculates in binary floating point, and has no way to replace an operator. So `a * b + c` is rewritten as
//! `__calculate(a , "*", b , "+", c)`, and each loop is given a look at the clock. Lines stay where they were.

use std::ops::Range;

use minijinja::Error;
use minijinja::machinery::ast::{BinOpKind, CallArg, Expr, Macro, Stmt, UnaryOpKind};
use minijinja::machinery::{Span, Token, parse, tokenize};
use minijinja::syntax::SyntaxConfig;

use super::operators::{CALCULATE, COMPARE, IN_TIME, TRUTH};

struct Edit {
    range: Range<usize>,
    text: String,
}

pub(super) struct Rewritten {
    pub text: String,
    /// The edits of each round, in order.
    rounds: Vec<Vec<Edit>>,
}

impl Rewritten {
    pub fn new(name: &str, source: &str, syntax: SyntaxConfig) -> Result<Self, Error> {
        parse(source, name, syntax.clone())?;
        let mut rewritten = Self { text: source.into(), rounds: Vec::new() };
        rewritten.apply(Editor::new(source, &syntax)?.part_signs());
        let mut editor = Editor::new(&rewritten.text, &syntax)?;
        editor.statement(&parse(&rewritten.text, name, syntax)?);
        rewritten.apply(editor.edits);
        Ok(rewritten)
    }

    fn apply(&mut self, mut edits: Vec<Edit>) {
        edits.sort_by_key(|edit| edit.range.start);
        let (mut text, mut done) = (String::new(), 0);
        for edit in &edits {
            text.extend([&self.text[done..edit.range.start], &edit.text]);
            done = edit.range.end;
        }
        self.text = text + &self.text[done..];
        self.rounds.push(edits);
    }

    pub fn original_offset(&self, offset: usize) -> usize {
        self.rounds.iter().rfold(offset, |offset, edits| offset_before(edits, offset))
    }
}

fn offset_before(edits: &[Edit], mut offset: usize) -> usize {
    let mut done = 0;
    for Edit { range, text } in edits {
        let kept = range.start - done;
        if offset < kept + text.len() {
            return done + offset.min(kept);
        }
        (offset, done) = (offset - kept - text.len(), range.end);
    }
    done + offset
}

struct Editor<'a> {
    source: &'a str,
    tokens: Vec<(Token<'a>, Span)>,
    edits: Vec<Edit>,
}

fn is_arithmetic(kind: BinOpKind) -> bool {
    use BinOpKind::*;
    matches!(kind, Add | Sub | Mul | Div | FloorDiv | Rem | Pow)
}

impl<'a> Editor<'a> {
    fn new(source: &'a str, syntax: &SyntaxConfig) -> Result<Self, Error> {
        Ok(Self {
            source,
            tokens: tokenize(source, false, syntax.clone()).collect::<Result<_, _>>()?,
            edits: Vec::new(),
        })
    }

    /// minijinja takes the sign of `\VAR{-x}` for a wish to drop the space before the tag. That is left to `\VAR{- x}`
    /// and `\VAR{-x-}`.
    fn part_signs(mut self) -> Vec<Edit> {
        let is_edge = |(token, _): &&(Token, Span)| matches!(token, Token::VariableStart | Token::VariableEnd);
        let edges = Vec::from_iter(self.tokens.iter().filter(is_edge).map(|&(_, span)| span));
        for [start, end] in edges.as_chunks().0 {
            let (before, after) = self.source.split_at(start.end_offset as usize);
            let is_paired = self.source[..end.end_offset as usize].ends_with("-}");
            if before.ends_with('-') && !after.starts_with(char::is_whitespace) && !is_paired {
                self.insert(start.end_offset - 1, " ".into());
            }
        }
        self.edits
    }

    fn statements(&mut self, bodies: &[&[Stmt]]) {
        bodies.iter().copied().flatten().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Stmt) {
        match statement {
            Stmt::Template(node) => self.statements(&[&node.children]),
            Stmt::EmitExpr(node) => self.expression(&node.expr),
            Stmt::ForLoop(node) => {
                self.expression(&node.iter);
                self.insert(node.iter.span().end_offset, format!("|{IN_TIME}"));
                node.filter_expr.iter().for_each(|test| self.condition(test));
                self.statements(&[&node.body, &node.else_body]);
            }
            Stmt::IfCond(node) => {
                self.condition(&node.expr);
                self.statements(&[&node.true_body, &node.false_body]);
            }
            Stmt::WithBlock(node) => {
                self.expressions(node.assignments.iter().map(|(_, value)| value));
                self.statements(&[&node.body]);
            }
            Stmt::Set(node) => self.expression(&node.expr),
            Stmt::SetBlock(node) => {
                self.expressions(&node.filter);
                self.statements(&[&node.body]);
            }
            Stmt::FilterBlock(node) => {
                self.expression(&node.filter);
                self.statements(&[&node.body]);
            }
            Stmt::AutoEscape(node) => self.statements(&[&node.body]),
            Stmt::Block(node) => self.statements(&[&node.body]),
            Stmt::Macro(node) => self.definition(node),
            Stmt::CallBlock(node) => {
                self.arguments(&node.call.args);
                self.definition(&node.macro_decl);
            }
            Stmt::Do(node) => self.arguments(&node.call.args),
            Stmt::EmitRaw(_) | Stmt::Continue(_) | Stmt::Break(_) => {}
            Stmt::Import(_) | Stmt::FromImport(_) | Stmt::Extends(_) | Stmt::Include(_) => {}
        }
    }

    fn definition(&mut self, node: &Macro) {
        self.expressions(&node.defaults);
        self.statements(&[&node.body]);
    }

    fn arguments(&mut self, arguments: &[CallArg]) {
        use CallArg::*;
        self.expressions(
            arguments.iter().map(|(Pos(value) | Kwarg(_, value) | PosSplat(value) | KwargSplat(value))| value),
        );
    }

    fn expressions<'e, 's: 'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expr<'s>>) {
        expressions.into_iter().for_each(|expression| self.expression(expression));
    }

    fn expression(&mut self, expression: &Expr) {
        let span = expression.span();
        match expression {
            Expr::BinOp(node) if is_arithmetic(node.op) => {
                self.insert(span.start_offset, format!(" {CALCULATE}("));
                self.chain(expression, span.start_offset);
                self.insert(span.end_offset, ")".into());
            }
            Expr::BinOp(node) if matches!(node.op, BinOpKind::ScAnd | BinOpKind::ScOr | BinOpKind::Concat) => {
                self.expressions([&node.left, &node.right]);
            }
            Expr::BinOp(node) => self.comparison(span, &[&node.left, &node.right]),
            Expr::Compare(node) => {
                self.comparison(
                    span,
                    &Vec::from_iter([&node.expr].into_iter().chain(node.ops.iter().map(|step| &step.expr))),
                );
            }
            Expr::UnaryOp(node) if matches!(node.op, UnaryOpKind::Neg) && !matches!(node.expr, Expr::Const(_)) => {
                let start = span.start_offset as usize;
                self.edits.push(Edit { range: start..start + 1, text: format!(" {CALCULATE}(0, \"-\", ") });
                self.expression(&node.expr);
                self.insert(span.end_offset, ")".into());
            }
            Expr::UnaryOp(node) => self.expression(&node.expr),
            Expr::Slice(node) => {
                self.expressions([&node.expr].into_iter().chain(&node.start).chain(&node.stop).chain(&node.step))
            }
            Expr::IfExpr(node) => {
                self.expression(&node.true_expr);
                self.condition(&node.test_expr);
                self.expressions(&node.false_expr);
            }
            Expr::Filter(node) => {
                self.expressions(&node.expr);
                self.arguments(&node.args);
            }
            Expr::Test(node) => {
                self.expression(&node.expr);
                self.arguments(&node.args);
            }
            Expr::Call(node) => {
                self.expression(&node.expr);
                self.arguments(&node.args);
            }
            Expr::GetAttr(node) => self.expression(&node.expr),
            Expr::GetItem(node) => self.expressions([&node.expr, &node.subscript_expr]),
            Expr::List(node) => self.expressions(&node.items),
            Expr::Tuple(node) => self.expressions(&node.items),
            Expr::Map(node) => self.expressions(node.keys.iter().chain(&node.values)),
            Expr::Var(_) | Expr::Const(_) => {}
        }
    }

    fn condition(&mut self, expression: &Expr) {
        match expression {
            Expr::BinOp(node) if matches!(node.op, BinOpKind::ScAnd | BinOpKind::ScOr) => {
                self.condition(&node.left);
                self.condition(&node.right);
            }
            Expr::UnaryOp(node) if matches!(node.op, UnaryOpKind::Not) => self.condition(&node.expr),
            Expr::Var(_) | Expr::GetAttr(_) | Expr::GetItem(_) => {
                self.expression(expression);
                self.insert(expression.span().end_offset, format!("|{TRUTH}"));
            }
            _ => self.expression(expression),
        }
    }

    /// Operations that begin at one place are done from left to right, and so make one call, however many they are.
    fn chain(&mut self, expression: &Expr, start: u32) {
        match expression {
            Expr::BinOp(node) if is_arithmetic(node.op) && node.span().start_offset == start => {
                self.chain(&node.left, start);
                self.quote_operator(&node.left);
                self.expression(&node.right);
            }
            _ => self.expression(expression),
        }
    }

    fn comparison(&mut self, span: Span, operands: &[&Expr]) {
        // The parser begins a comparison's span with the token before it.
        let first = self.tokens.partition_point(|(_, token)| token.start_offset <= span.start_offset);
        self.insert(self.tokens[first].1.start_offset, format!(" {COMPARE}("));
        for (index, operand) in operands.iter().enumerate() {
            self.expression(operand);
            if index + 1 < operands.len() {
                self.quote_operator(operand);
            }
        }
        self.insert(span.end_offset, ")".into());
    }

    /// That which follows `left`.
    fn quote_operator(&mut self, left: &Expr) {
        let after = self.tokens.partition_point(|(_, token)| token.start_offset < left.span().end_offset);
        let mut rest = self.tokens[after..].iter().filter(|(token, _)| !matches!(token, Token::ParenClose));
        let range = |span: &Span| span.start_offset as usize..span.end_offset as usize;
        let Some((token, span)) = rest.next() else { return };
        let name = if matches!(token, Token::Ident("not")) { "not in" } else { &self.source[range(span)] };
        self.edits.push(Edit { range: range(span), text: format!(", \"{name}\", ") });
        let second_word = rest.next().filter(|_| name == "not in");
        self.edits.extend(second_word.map(|(_, span)| Edit { range: range(span), text: String::new() }));
    }

    fn insert(&mut self, offset: u32, text: String) {
        self.edits.push(Edit { range: offset as usize..offset as usize, text });
    }
}
