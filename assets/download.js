// Fetches a file before saving it, so that a failure becomes a message on the page.

const KEEP_MILLISECONDS = 60_000;

export function render({ model }) {
  model.on("msg:custom", async ({ url, name }) => {
    try {
      const response = await fetch(url);
      if (!response.ok) throw new Error(await response.text());
      const href = URL.createObjectURL(await response.blob());
      Object.assign(document.createElement("a"), { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), KEEP_MILLISECONDS);
    } catch (error) {
      model.send_msg({ error: `${name} was not saved. ${error.message}` });
    }
  });
}
