//! The storeys and rooms of the constructed buildings, for the report and as CSV.

use serde::Serialize;

use crate::Model;

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Building {
    name: String,
    gross_volume: f64,
    storeys: Vec<Storey>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
struct Storey {
    name: String,
    level: f64,
    gross_area: f64,
    net_area: f64,
    rooms: Vec<Room>,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
struct Room {
    name: String,
    area: f64,
}

pub(crate) fn of(model: &Model) -> Vec<Building> {
    let storey = |storey: &geometry::construct::Storey| Storey {
        name: storey.name.clone(),
        level: storey.level,
        gross_area: storey.gross_area,
        net_area: storey.net_area,
        rooms: storey.rooms.iter().map(|room| Room { name: room.name.clone(), area: room.area }).collect(),
    };
    let all = model.bodies.iter().flat_map(|body| body.named_structures());
    all.map(|(name, own)| Building {
        name,
        gross_volume: own.layout.gross_volume,
        storeys: own.layout.storeys.iter().map(storey).collect(),
    })
    .collect()
}

/// A row for each storey, and after it one for each of its rooms.
pub(crate) fn to_csv(model: &Model) -> Result<Vec<u8>, String> {
    let buildings = of(model);
    if buildings.is_empty() {
        return Err("there is no schedule, as no building is constructed".into());
    }
    // Without a byte order mark, Excel does not take the file for UTF-8.
    let mut file =
        csv::WriterBuilder::new().terminator(csv::Terminator::CRLF).from_writer("\u{feff}".as_bytes().to_vec());
    let mut rows = vec![
        ["Building", "Storey", "Level (m)", "Gross area (m²)", "Net area (m²)", "Room", "Room area (m²)"]
            .map(String::from),
    ];
    let number = |value: f64| format!("{:.3}", value + 0.0);
    for (building, storey) in
        buildings.iter().flat_map(|building| building.storeys.iter().map(move |storey| (building, storey)))
    {
        let row = |[gross, net, room, area]: [String; 4]| {
            [text(&building.name), text(&storey.name), number(storey.level), gross, net, room, area]
        };
        rows.push(row([number(storey.gross_area), number(storey.net_area), String::new(), String::new()]));
        rows.extend(
            storey.rooms.iter().map(|room| row([String::new(), String::new(), text(&room.name), number(room.area)])),
        );
    }
    rows.iter().try_for_each(|row| file.write_record(row)).map_err(|error| error.to_string())?;
    file.into_inner().map_err(|error| error.to_string())
}

/// A name that a spreadsheet would take for a formula gets an apostrophe before it.
fn text(name: &str) -> String {
    let is_formula = name.starts_with(['\t', '\r']) || name.trim_start().starts_with(['=', '+', '-', '@']);
    format!("{}{name}", if is_formula { "'" } else { "" })
}
