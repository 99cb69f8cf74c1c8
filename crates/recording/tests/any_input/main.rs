//! Seeded damage to a sound file of each format.

mod parsers;

const ROUNDS: usize = 1500;
const AWKWARD: [&[u8]; 22] = [
    b"0",
    b"-1",
    b"99999999",
    b"1e-9",
    b"1e300",
    b"NaN",
    b"0.001",
    b" ",
    b"\n",
    b",",
    b";",
    b"\t",
    b"\"",
    b":",
    b"=",
    b"\x14",
    b"\0\0\0\0",
    b"\xFF\xFF\xFF\xFF",
    b"\xFF\xFF\xFF\x7F",
    b"\x01\0\0\0",
    b"\xC3\xA9",
    b"23:59:59",
];

fn damaged(sound: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = sound.to_vec();
    for _ in 0..random.usize(1..4) {
        // Fields begin at multiples of eight.
        let at = random.usize(..=bytes.len()) & if random.bool() { !7 } else { !0 };
        let (word, end) = (random.choice(AWKWARD).unwrap(), |length: usize| (at + length).min(bytes.len()));
        match random.u8(..10) {
            0 => bytes.truncate(at),
            1 => drop(bytes.drain(at..end(random.usize(..20)))),
            2 => drop(bytes.splice(at..at, word.iter().copied())),
            3 => drop(bytes.splice(at..end(1), [random.u8(..)])),
            4..7 => drop(bytes.splice(at..end(8), word.iter().copied().chain([b' '; 8]).take(8))),
            _ => drop(bytes.splice(at..end(word.len()), word.iter().copied())),
        }
    }
    bytes
}

#[test]
fn no_damage_makes_a_parser_panic_or_give_nonsense() {
    for parser in parsers::PARSERS {
        let (seeds, mut random) = (parsers::seeds(parser), fastrand::Rng::with_seed(1));
        assert!(seeds.iter().all(|seed| parsers::exercise(parser, seed)), "{parser} refuses a sound file");
        let accepted =
            (0..ROUNDS).filter(|round| parsers::exercise(parser, &damaged(&seeds[round % seeds.len()], &mut random)));
        assert!(accepted.count() > ROUNDS / 50, "too little gets past the start of {parser}");
    }
}
