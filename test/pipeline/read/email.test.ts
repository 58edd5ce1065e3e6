import { expect, test } from "vitest";
import { cellsOf, pdfOf, read } from "./files.ts";

function mail(...parts) {
  const top =
    "From: Accounts <accounts@example.com>\nTo: office@example.org\nSubject: =?utf-8?q?M=C3=A4rz?=\nMIME-Version: 1.0";
  const body = parts.map(([type, content, name]) => {
    const disposition = name ? `Content-Disposition: attachment; filename="${name}"\n` : "";
    return `--cut\nContent-Type: ${type}\n${disposition}Content-Transfer-Encoding: base64\n\n${Buffer.from(content).toString("base64")}\n`;
  });
  return `${top}\nContent-Type: multipart/mixed; boundary=cut\n\n${body.join("")}--cut--\n`.replaceAll("\n", "\r\n");
}

test("attachments come first, and then the message, decoded", async () => {
  const pdf = await pdfOf(({ write }) => write("Total: 17.25", 40, 200));
  const { format, pages } = await read(mail(["text/plain; charset=utf-8", "Grüße"], ["application/pdf", pdf, "a.pdf"]));
  expect([format, pages.map((page) => cellsOf(page).flat())]).toEqual([
    "email",
    [["Total: 17.25"], ["Grüße", "Sender: Accounts accounts@example.com", "Subject: März"]],
  ]);
});

test("an attachment that cannot be read is named", async () => {
  const { pages } = await read(
    mail(["text/html", "<p>See <b>attached</b></p>"], ["application/pdf", "%PDF-1.7 torn", "b.pdf"]),
  );
  expect(pages).toMatchObject([{ leftOut: ["the attachment b.pdf, which cannot be read (damaged)"] }]);
});

test("a note that begins like a message is text", async () => {
  expect((await read("From: Fenwick Joinery\nTo: Marlow Glass\nDate: 2026-03-04\n\nTotal: 5.00\n")).format).toBe(
    "text",
  );
});
