//! Requests about an open file, with their answers in a form that reads well in a test.
//! In each, `$` in `marked` is the cursor. The texts are ASCII.

use serde_json::{Value, json};

use super::editor::Editor;

pub(super) fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

pub(super) fn string(value: &Value) -> &str {
    value.as_str().unwrap()
}

impl Editor {
    pub(super) fn ask(&mut self, method: &str, mut parameters: Value, more: Value) -> Value {
        more.as_object().into_iter().flatten().for_each(|(key, it)| parameters[key] = it.clone());
        self.request(&format!("textDocument/{method}"), parameters)
    }

    /// As `file:line:column`, counted from 1.
    fn place(location: &Value) -> String {
        let [line, column] =
            ["line", "character"].map(|it| location["range"]["start"][it].as_u64().unwrap() + 1);
        format!("{}:{line}:{column}", string(&location["uri"]).rsplit('/').next().unwrap())
    }

    pub(super) fn definition(&mut self, name: &str, marked: &str) -> Option<String> {
        let location = self.ask("definition", self.at(name, marked), Value::Null);
        location.is_object().then(|| Editor::place(&location))
    }

    pub(super) fn references(&mut self, name: &str, marked: &str) -> Vec<String> {
        let context = json!({"context": {"includeDeclaration": false}});
        list(&self.ask("references", self.at(name, marked), context)).map(Editor::place).collect()
    }

    pub(super) fn completions(&mut self, name: &str, marked: &str) -> String {
        let items = self.ask("completion", self.at(name, marked), Value::Null);
        Vec::from_iter(list(&items).map(|it| string(&it["label"]))).join(" ")
    }

    /// Applies the renaming to the open file, or gives the reason for its refusal.
    pub(super) fn rename(&mut self, name: &str, marked: &str, new: &str) -> Result<(), String> {
        let mut parameters = self.at(name, marked);
        parameters["newName"] = new.into();
        let id = self.send_request("textDocument/rename", parameters);
        let response = self.response(id.into());
        if let Some(message) = response["error"]["message"].as_str() {
            return Err(message.to_owned());
        }
        self.apply(name, &response["result"]["changes"][self.uri(name)]);
        Ok(())
    }

    pub(super) fn actions(&mut self, name: &str, marked: &str) -> Vec<Value> {
        let at = &self.at(name, marked)["position"];
        let more = json!({"range": {"start": at, "end": at}, "context": {"diagnostics": []}});
        list(&self.ask("codeAction", self.document(name), more)).cloned().collect()
    }

    /// Whether an action whose title begins so was offered, and has been applied.
    pub(super) fn fix(&mut self, name: &str, marked: &str, title: &str) -> bool {
        let action = self
            .actions(name, marked)
            .into_iter()
            .find(|it| string(&it["title"]).starts_with(title));
        action.map(|it| self.apply(name, &it["edit"]["changes"][self.uri(name)])).is_some()
    }

    pub(super) fn apply(&mut self, name: &str, edits: &Value) {
        for edit in Vec::from_iter(list(edits)).into_iter().rev() {
            let [start, end] = ["start", "end"].map(|it| self.offset(name, &edit["range"][it]));
            self.edit(name, start..end, string(&edit["newText"]));
        }
    }

    /// The lines that have inlay hints, with the hints in place.
    pub(super) fn hinted_lines(&mut self, name: &str) -> Vec<String> {
        let whole = json!({"start": self.position(name, 0), "end": self.position(name, self.text(name).len())});
        let hints = self.ask("inlayHint", self.document(name), json!({"range": whole}));
        let mut text = self.text(name).to_owned();
        for hint in Vec::from_iter(list(&hints)).into_iter().rev() {
            text.insert_str(
                self.offset(name, &hint["position"]),
                &format!("«{}»", string(&hint["label"])),
            );
        }
        text.lines().filter(|it| it.contains('«')).map(|it| it.trim().to_owned()).collect()
    }

    /// Each semantic token as `text/type`.
    pub(super) fn tokens(&mut self, name: &str) -> String {
        let tokens = self.ask("semanticTokens/full", self.document(name), Value::Null);
        let numbers: Vec<_> =
            list(&tokens["data"]).map(|it| it.as_u64().unwrap() as usize).collect();
        let (mut line, mut column) = (0, 0);
        let described = numbers.as_chunks().0.iter().map(|&[down, along, length, kind, _]| {
            (line, column) = (line + down, along + if down == 0 { column } else { 0 });
            let text = &self.text(name).lines().nth(line).unwrap()[column..column + length];
            format!(
                "{text}/{}",
                string(&self.offered["semanticTokensProvider"]["legend"]["tokenTypes"][kind])
            )
        });
        described.collect::<Vec<_>>().join(" ")
    }

    fn offset(&self, name: &str, position: &Value) -> usize {
        let [line, column] =
            ["line", "character"].map(|it| position[it].as_u64().unwrap() as usize);
        self.text(name).split_inclusive('\n').take(line).map(str::len).sum::<usize>() + column
    }
}
