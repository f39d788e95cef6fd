//! Offers invariants. A lens or an action only names the command, so nothing is proved until it runs.

use base::SourceFile;
use ide::{Advice, Cancellable, Suggester, Suggestion};
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{self as lsp, MessageType, Uri};

use super::Backend;
use crate::lsp::requests::text_edits;
use crate::lsp::snapshot::Snapshot;

pub(in crate::lsp) const COMMAND: &str = "interlock.suggest";
const ACTION_KIND: lsp::CodeActionKind = lsp::CodeActionKind::REFACTOR_REWRITE;

fn command(title: &str, uri: &Uri, position: lsp::Position) -> lsp::Command {
    lsp::Command::new(title.to_owned(), COMMAND.to_owned(), Some(vec![json!(uri), json!(position)]))
}

pub(super) fn lenses(snapshot: &Snapshot, file: SourceFile) -> Cancellable<Vec<lsp::CodeLens>> {
    let Some(uri) = snapshot.names.uri(snapshot.analysis.path(file)) else { return Ok(Vec::new()) };
    let lens = |name| {
        let range = snapshot.range(file, name)?;
        let command = Some(command("Suggest invariants", &uri, range.start));
        Ok(lsp::CodeLens { range, command, data: None })
    };
    snapshot.analysis.records_of_variables(file)?.into_iter().map(lens).collect()
}

pub(super) fn action(
    snapshot: &Snapshot,
    file: SourceFile,
    position: lsp::Position,
    only: Option<&[lsp::CodeActionKind]>,
) -> Cancellable<Option<lsp::CodeActionOrCommand>> {
    let is_wanted =
        only.is_none_or(|only| only.iter().any(|it| ACTION_KIND.as_str().starts_with(it.as_str())));
    if !is_wanted || !snapshot.analysis.can_suggest_at(file, snapshot.offset(file, position)?)? {
        return Ok(None);
    }
    let title = "Add a suggested invariant…";
    let action = |uri| lsp::CodeAction {
        title: title.to_owned(),
        kind: Some(ACTION_KIND),
        command: Some(command(title, &uri, position)),
        ..Default::default()
    };
    Ok(snapshot.names.uri(snapshot.analysis.path(file)).map(|it| action(it).into()))
}

/// What the user is told, and may choose from.
struct Offer {
    message: String,
    /// Likely races and notes. They are told apart, since a list of choices has little room for text.
    remarks: Vec<String>,
    choices: Vec<(String, Vec<lsp::TextEdit>)>,
    /// Of the buffer that the edits are for.
    version: Option<i32>,
}

impl Backend {
    /// The editor's cancelling it, or an edit, stops the search.
    pub(super) async fn suggest(&self, arguments: Vec<Value>) -> Result<()> {
        let (uri, position): (Uri, lsp::Position) = serde_json::from_value(arguments.into())
            .map_err(|_| {
                Error::invalid_params(format!("`{COMMAND}` takes a URI and a position"))
            })?;
        let document = lsp::TextDocumentIdentifier::new(uri.clone());
        let found = self.read_file(document.clone(), move |it, file| offer(it, file, position));
        let Offer { message, remarks, choices, version: offered_for } = found.await?.ok_or_else(|| {
            Error::invalid_params("put the cursor on a record of variables, a top-level variable, or a statement that makes one")
        })?;
        if choices.is_empty() {
            let sentences = [vec![message], remarks].concat();
            self.client.show_message(MessageType::INFO, sentences.join(" ")).await;
            return Ok(());
        }
        if !remarks.is_empty() {
            self.client.show_message(MessageType::INFO, remarks.join(" ")).await;
        }
        let item = |(title, _): &(String, _)| lsp::MessageActionItem {
            title: title.clone(),
            properties: Default::default(),
        };
        let items = Some(choices.iter().map(item).collect());
        let chosen = self.client.show_message_request(MessageType::INFO, message, items).await?;
        let is_chosen = |title: &String| chosen.as_ref().is_some_and(|it| it.title == *title);
        let Some((_, edits)) = choices.into_iter().find(|(title, _)| is_chosen(title)) else {
            return Ok(());
        };
        if self.read_file(document, |it, file| Ok(it.version(file))).await? == offered_for {
            self.client.apply_edit(lsp::WorkspaceEdit::new([(uri, edits)].into())).await?;
        } else {
            let message = "The file has changed since the invariants were proved. Ask again.";
            self.client.show_message(MessageType::WARNING, message).await;
        }
        Ok(())
    }
}

fn offer(snapshot: &Snapshot, file: SourceFile, at: lsp::Position) -> Cancellable<Option<Offer>> {
    let offset = snapshot.offset(file, at)?;
    let Some(advice) = Suggester::new(&snapshot.analysis).advise_at(file, offset)? else {
        return Ok(None);
    };
    let edits = |chosen: &[Suggestion]| text_edits(snapshot, file, vec![advice.edit(chosen)]);
    let mut choices = Vec::new();
    if advice.suggestions.len() > 1 {
        choices.push(("Add all".to_owned(), edits(&advice.suggestions)?));
    }
    for suggestion in &advice.suggestions {
        let claims = [&suggestion.claim].into_iter().chain(&suggestion.needs);
        let title = Vec::from_iter(claims.map(String::as_str)).join(", with ");
        choices.push((title, edits(std::slice::from_ref(suggestion))?));
    }
    Ok(Some(Offer {
        message: message(&advice),
        remarks: remarks(snapshot, &advice)?,
        choices,
        version: snapshot.version(file),
    }))
}

fn message(advice: &Advice) -> String {
    let claims = Vec::from_iter(advice.suggestions.iter().map(|it| format!("`{}`", it.claim)));
    match claims.is_empty() {
        true => format!("No invariant is proved of {}.", advice.subject),
        false => format!("Proved of {}: {}.", advice.subject, claims.join(", ")),
    }
}

fn remarks(snapshot: &Snapshot, advice: &Advice) -> Cancellable<Vec<String>> {
    let place = |at: base::FileRange| {
        let name = snapshot.analysis.path(at.file).file_name().unwrap_or_default();
        let line = snapshot.analysis.position(at.file, at.range.start())?.line;
        Ok(format!("{}:{line}", name.display()))
    };
    let mut sentences = Vec::new();
    for race in &advice.races {
        let places =
            race.transactions.iter().map(|&it| place(it)).collect::<Cancellable<Vec<_>>>()?;
        sentences.push(format!(
            "Likely race at {}: `{}` would hold if adjacent transactions were joined.",
            places.join(" and "),
            race.claim
        ));
    }
    for hindrance in &advice.hindrances {
        let at = hindrance.location.map(place).transpose()?.map(|it| format!(" ({it})"));
        sentences.push(format!("Note: {}{}.", hindrance.message, at.unwrap_or_default()));
    }
    Ok(sentences)
}
