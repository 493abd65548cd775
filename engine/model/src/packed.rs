//! Stores a large vector of words in a format image as one run of bytes, which loads at the speed of a copy.

use std::fmt;
use std::marker::PhantomData;

use serde::de::{Error, Visitor};
use serde::{Deserializer, Serializer};

use crate::token::Token;

pub trait Word: Copy {
    fn from_word(word: u32) -> Self;
    fn to_word(self) -> u32;
}

impl Word for u32 {
    fn from_word(word: u32) -> Self {
        word
    }
    fn to_word(self) -> u32 {
        self
    }
}

impl Word for i32 {
    fn from_word(word: u32) -> Self {
        word.cast_signed()
    }
    fn to_word(self) -> u32 {
        self.cast_unsigned()
    }
}

impl Word for Token {
    fn from_word(word: u32) -> Self {
        Self(word)
    }
    fn to_word(self) -> u32 {
        self.0
    }
}

pub fn serialize<T: Word, S: Serializer>(words: &[T], serializer: S) -> Result<S::Ok, S::Error> {
    let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_word().to_le_bytes()).collect();
    serializer.serialize_bytes(&bytes)
}

pub fn deserialize<'de, T: Word, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<T>, D::Error> {
    struct Words<T>(PhantomData<T>);

    impl<T: Word> Visitor<'_> for Words<T> {
        type Value = Vec<T>;

        fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
            f.write_str("a run of words")
        }

        fn visit_bytes<E: Error>(self, bytes: &[u8]) -> Result<Vec<T>, E> {
            Ok(bytes.as_chunks().0.iter().map(|&word| T::from_word(u32::from_le_bytes(word))).collect())
        }
    }

    deserializer.deserialize_bytes(Words(PhantomData))
}
