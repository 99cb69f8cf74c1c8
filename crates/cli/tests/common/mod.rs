//! The `afterwave` program, run as a script would run it.

use std::{fs, path::Path, process::Command};

use serde_json::Value;

pub struct Folder(pub tempfile::TempDir);

pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.0.path().join(name).parent().unwrap()).unwrap();
        fs::write(self.0.path().join(name), content).unwrap();
        self
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        self.run_on(arguments, &[])
    }

    pub fn run_on(&self, arguments: &str, files: &[&Path]) -> Outcome {
        let mut command = Command::new(env!("CARGO_BIN_EXE_afterwave"));
        let output = command.args(arguments.split(' ')).args(files).current_dir(&self.0).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { status: output.status.code().unwrap(), out, err }
    }
}

impl Outcome {
    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.status, 0, "{}", self.err);
        serde_json::from_str(&self.out).unwrap()
    }
}
