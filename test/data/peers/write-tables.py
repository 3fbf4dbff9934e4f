"""Writes seeded tables with Python's csv into a folder, and prints what each one holds, as JSON.

Usage: write-tables.py FOLDER SEED COUNT
"""
import csv, io, json, os, random, sys

folder, seed, count = sys.argv[1], int(sys.argv[2]), int(sys.argv[3])
rng = random.Random(seed)
pick, between = rng.choice, rng.randint

PEOPLE = ["Ann", "Bob", "Chloé", "Dmitri", "Eve", "Farid", "Gus", "Hana", "Ivo", "Jürgen"]
FAMILIES = ["Smith", "Doe", "O'Brien", "Müller", "Rossi", "Novak", "de Vries"]
WORDS = "tea milk bread rent fuel paper cable lamp chair salt rice soap".split()

# For each kind of column: its possible names, and a maker of its fields.
VALUES = [
    (["id", "Nr", "seq", "Pos."], lambda: str(between(1, 9999))),
    (["amount", "Netto", "fee (EUR)"], lambda: f"{between(-900, 900)}.{between(0, 99):02}"),
    (["Betrag", "gross", "price, net"], lambda: f"{between(-900, 900)},{between(0, 99):02}"),
    (["revenue", "Budget"], lambda: f"{between(1000, 9999999):,}.{between(0, 99):02}"),
    (["date", "Booked", "due_on"], lambda: f"2031-{between(1, 12):02}-{between(1, 28):02}"),
    (["Datum", "shipped"], lambda: f"{between(1, 28):02}/{between(1, 12):02}/2031"),
    (["email", "Contact"], lambda: f"{pick(WORDS)}{between(1, 99)}@example.com"),
    (["sku", "Invoice"], lambda: f"INV-{between(1000, 9999)}"),
]
TEXTS = [
    (["name", "Owner", "approved by"], lambda: f"{pick(PEOPLE)} {pick(FAMILIES)}"),
    (["Customer", "payer"], lambda: f"{pick(FAMILIES)}, {pick(PEOPLE)}"),
    (["item", "Goods"], lambda: pick(WORDS)),
    (["tags (a;b)", "labels"], lambda: ";".join(rng.sample(WORDS, between(1, 3)))),
    (["route", "Stops"], lambda: "|".join(rng.sample(WORDS, between(1, 3)))),
    (["result", "Outcome"], lambda: pick(["OK", "OK, 12 files", "FAILED, disk full", "skipped; no input"])),
    (["note", "Remarks"], lambda: pick(["", "call back", 'the 5" disk', "two\nlines", "a, b and c", 'say "hi"'])),
]
TITLES = [["Orders"], ["Sales report, April 2031"], ["Export of 2031-04-09"], ["# made by the shop"],
          ["Acme Ltd", "Stock list"], ["Statement; page 1"]]

tables = []
for number in range(count):
    delimiter = pick(",;\t|")
    kinds = rng.sample(VALUES + TEXTS, pick([1, 1, 2, 2, 3, 4, 6, 9]))
    header = [pick(names) for names, _ in kinds] if rng.random() < 0.75 else None
    rows = [[make() for _, make in kinds] for _ in range(pick([2, 3, 5, 20, 80]))]
    title = pick(TITLES) if rng.random() < 0.3 else None
    footer = pick(["total", "text"]) if rng.random() < 0.2 and len(kinds) > 1 else None
    end = pick(["\n", "\r\n"])
    text = io.StringIO()
    quoting = pick([csv.QUOTE_MINIMAL] * 3 + [csv.QUOTE_ALL])
    writer = csv.writer(text, delimiter=delimiter, lineterminator=end, quoting=quoting)
    if title:
        is_from_spreadsheet = rng.random() < 0.5
        for line in title:
            if is_from_spreadsheet:
                writer.writerow([line] + [""] * (len(kinds) - 1))
            else:
                text.write(line + end)
        if rng.random() < 0.5:
            text.write(end)
    lines_above = text.getvalue().count("\n")
    writer.writerows(([header] if header else []) + rows)
    if footer == "total":
        writer.writerow(["Total"] + [""] * (len(kinds) - 2) + ["1234.50"])
    if footer == "text":
        text.write(f"{len(rows)} rows exported{end}")
    with open(os.path.join(folder, f"{number}.csv"), "w", encoding="utf-8", newline="") as file:
        file.write(text.getvalue())
    tables.append({
        "file": f"{number}.csv", "delimiter": delimiter, "header": header, "linesAbove": lines_above, "footer": footer,
        "rows": [row for row in rows if any(row) or len(row) == 1],
        "hasValues": any(kind in VALUES for kind in kinds),
    })
json.dump(tables, sys.stdout)
