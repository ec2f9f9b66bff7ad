"""What a reader must trust, and how to check the file again. `docs/formal.md` has the whole account."""

import os
import shlex

from bipoint.proof.certificate import AnyClaim
from bipoint.report.content import Block, Code, Command, Heading, Paragraph

# The theorem in Coq is about every b, so a proof for only some b is not among these.
_IN_COQ = ("upper", "blend", "schemes")


def trust_sections(claim: AnyClaim | None, name: str, valid: bool) -> list[Block]:
    argument = shell_word(name)
    blocks: list[Block] = [
        Heading("What to trust, and how to check again"),
        Paragraph(
            "Not this report, which anyone can edit: the certificate is the evidence. You need not trust the "
            "search that wrote it, any solver or estimate, or the machines that ran them. With bipoint "
            "installed, run this beside the file, and compare the claim and the SHA-256 that it prints:"
        ),
        Command(f"bipoint check {argument}"),
        Paragraph(
            (
                "You then trust that the exact code in ",
                Code("verifier/bipoint/model"),
                " and ",
                Code("proof"),
                " carries out the rules of ",
                Code("docs/certificate-format.md"),
                "; the code that opens the file and words the verdict; and Python, zlib, FLINT and the "
                "hardware.",
            )
        ),
    ]
    if claim is None:
        return blocks
    if claim.kind not in _IN_COQ:
        text = "That these rules imply a claim of this kind is argued on paper, not in Coq: see "
        return [*blocks, Paragraph((text, Code("docs/proof/"), "."))]
    blocks += [
        Paragraph(
            "Coq proves that these rules imply the claim, and a second checker is extracted from "
            "that proof. To run it, put the file in a clone of bipoint, with Coq installed:"
        ),
        Command(f"make formal-check CERTIFICATE={argument}"),
        Paragraph(
            (
                "In place of the Python code you then trust that ",
                Code("formal/Statement.v"),
                " says what you mean; Coq's kernel, its extraction and its standard axioms for the reals and "
                "classical logic; and a short driver, with OCaml, Zarith and GMP. ",
                Code("docs/formal.md"),
                " has the full list.",
            )
        ),
    ]
    if valid:
        text = (
            "The slowest way needs neither extraction nor OCaml code of ours. The kernel itself runs the "
            "checker, with its virtual machine and machine integers, and prints the theorem:"
        )
        blocks += [Paragraph(text), Command(f"make formal-theorem CERTIFICATE={argument}")]
    return blocks


def shell_word(name: str) -> str:
    """A file's name as one word, which no command takes for an option and which can be copied from print."""
    path = name if name[:1].isalnum() else f"./{name}"
    if path.isprintable():
        return shlex.quote(path)
    plain = (
        chr(byte) if chr(byte).isalnum() and byte < 128 else f"\\{byte:03o}" for byte in os.fsencode(path)
    )
    return f"$'{''.join(plain)}'"
