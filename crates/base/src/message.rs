//! Values of any type, as the numbers that a transport carries.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};

/// The bytes in each number. Whole numbers of this size are exact, so no transport changes them.
const BYTES: usize = 6;

/// A value that ranks can send to each other.
pub trait Message: Serialize + DeserializeOwned {}

impl<T: Serialize + DeserializeOwned> Message for T {}

pub(crate) fn encode(value: &impl Message) -> Vec<f64> {
    let number = |bytes: &[u8]| bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
    let bytes = postcard::to_allocvec(value).expect("a message is plain data");
    bytes.chunks(BYTES).map(|bytes| number(bytes) as f64).collect()
}

pub(crate) fn decode<T: Message>(numbers: Vec<f64>) -> T {
    let bytes = numbers.into_iter().flat_map(|x| (x as u64).to_le_bytes().into_iter().take(BYTES));
    postcard::from_bytes(&bytes.collect::<Vec<_>>()).expect("all ranks make the same calls")
}

/// Fixed text in an error. Under this name, serde does not try to borrow it from a message.
pub type Literal = &'static str;

/// Reads a [`Literal`]. Its few bytes are never freed.
pub fn literal<'de, D: Deserializer<'de>>(message: D) -> Result<Literal, D::Error> {
    String::deserialize(message).map(|text| &*text.leak())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn messages_of_every_length_arrive_whole() {
        for len in 0..2 * BYTES {
            let sent = ("ÿ".repeat(len), vec![u8::MAX; len], -f64::NAN, Some(usize::MAX));
            let (text, bytes, number, count): (String, Vec<u8>, f64, _) = decode(encode(&sent));
            assert_eq!((text, bytes, count), (sent.0, sent.1, sent.3));
            assert_eq!(number.to_bits(), sent.2.to_bits());
        }
    }
}
