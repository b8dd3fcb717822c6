//! The calls of contenders.c with Rust's memchr, and those of dictionaries.c with aho-corasick.

use aho_corasick::{AhoCorasick, AhoCorasickBuilder};
use memchr::memmem::{self, Finder};
use std::slice::from_raw_parts;

#[repr(C)]
pub struct Array<T>(*const T, usize);

impl<T> Array<T> {
    fn items(&self) -> &[T] {
        unsafe { from_raw_parts(self.0, self.1) }
    }
}

#[repr(C)]
pub struct Job {
    needles: Array<Array<u8>>,
    texts: Array<Array<u8>>,
}

fn total(job: &Job, count_in: impl Fn(&Finder, &[u8]) -> u64) -> u64 {
    let mut count = 0;
    for needle in job.needles.items() {
        let finder = Finder::new(needle.items());
        for text in job.texts.items() {
            count += count_in(&finder, text.items());
        }
    }
    count
}

fn count_by(find: impl Fn(&[u8]) -> Option<usize>, needle: &[u8], mut text: &[u8]) -> u64 {
    let mut count = 0;
    while let Some(at) = find(text) {
        text = &text[at + needle.len()..];
        count += 1;
    }
    count
}

#[no_mangle]
pub extern "C" fn memchr_call(job: &Job) -> u64 {
    total(job, |f, text| count_by(|rest| memmem::find(rest, f.needle()), f.needle(), text))
}

#[no_mangle]
pub extern "C" fn memchr_compiled(job: &Job) -> u64 {
    total(job, |f, text| count_by(|rest| f.find(rest), f.needle(), text))
}

#[no_mangle]
pub extern "C" fn memchr_stream(job: &Job) -> u64 {
    total(job, |f, text| f.find_iter(text).count() as u64)
}

#[no_mangle]
pub extern "C" fn memchr_backward(job: &Job) -> u64 {
    total(job, |f, mut text| {
        let mut count = 0;
        while let Some(at) = memmem::rfind(text, f.needle()) {
            text = &text[..at];
            count += 1;
        }
        count
    })
}

type Automaton = AhoCorasick<u32>;

fn compile(list: &Array<Array<u8>>, ignore_case: bool, dfa: bool) -> Box<Automaton> {
    let words = list.items().iter().map(Array::items);
    let mut builder = AhoCorasickBuilder::new();
    Box::new(builder.dfa(dfa).ascii_case_insensitive(ignore_case).build_with_size(words).unwrap())
}

#[no_mangle]
pub extern "C" fn nfa_compile(list: &Array<Array<u8>>, ignore_case: bool) -> Box<Automaton> {
    compile(list, ignore_case, false)
}

#[no_mangle]
pub extern "C" fn dfa_compile(list: &Array<Array<u8>>, ignore_case: bool) -> Box<Automaton> {
    compile(list, ignore_case, true)
}

#[no_mangle]
pub unsafe extern "C" fn automaton_scan(compiled: &Automaton, text: *const u8, size: usize) -> u64 {
    compiled.find_overlapping_iter(from_raw_parts(text, size)).count() as u64
}

#[no_mangle]
pub extern "C" fn automaton_free(_compiled: Box<Automaton>) {}
