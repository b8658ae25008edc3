// The page's line to its kernel, in Jupyter's own protocol. It opens itself again after any break.
// The older protocol will not do: Voilà's own server loops for ever on a picture sent in it.

function kernelLine({ onAnswer, onOpen, onNote }) {
  const readConfig = (page) => JSON.parse(page.getElementById("jupyter-config-data").textContent);
  const secret = () => [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  const [RESTING, FULL] = [4001, 4002];
  const page = secret();
  let config = readConfig(document);
  let [socket, comm, retry, failures, unanswered, resting] = [null, null, null, 0, 0, false];

  const write = (type, content, buffers = []) => {
    const header = { msg_id: secret(), msg_type: type, session: page, username: "", version: "5.3", date: new Date().toISOString() };
    const texts = ["shell", ...[header, {}, {}, content].map((part) => JSON.stringify(part))];
    const parts = [...texts.map((text) => new TextEncoder().encode(text)), ...buffers.map((buffer) => new Uint8Array(buffer))];
    // In 64-bit numbers: how many edges the parts have, and where each lies. Then the parts.
    const edges = parts.reduce((all, part) => [...all, all[all.length - 1] + part.length], [8 * (parts.length + 2)]);
    const whole = new Uint8Array(edges[parts.length]);
    [edges.length, ...edges].forEach((number, i) => new DataView(whole.buffer).setUint32(8 * i, number, true));
    parts.forEach((part, i) => whole.set(part, edges[i]));
    socket.send(whole);
  };
  const read = (raw) => {
    const number = (i) => new DataView(raw).getUint32(8 * i, true);
    const parts = Array.from({ length: number(0) - 1 }, (_, i) => new Uint8Array(raw, number(i + 1), number(i + 2) - number(i + 1)));
    const json = (i) => JSON.parse(new TextDecoder().decode(parts[i]));
    return { header: json(1), content: json(4), buffers: parts.slice(5) };
  };

  const drop = (code) => {
    if (!socket) return;
    socket.onopen = socket.onmessage = socket.onclose = null;
    socket.close(code);
    socket = null;
  };
  const endKernel = () => {
    const form = new FormData();
    // The server wants this cookie and field to agree, but Voilà's page does not set the cookie.
    if (!/\b_xsrf=/.test(document.cookie)) document.cookie = `_xsrf=${secret()}; path=${config.baseUrl}; SameSite=Strict`;
    form.append("_xsrf", document.cookie.match(/\b_xsrf=([^;]*)/)?.[1] ?? "");
    navigator.sendBeacon(`${config.baseUrl}voila/api/shutdown/${config.kernelId}`, form);
  };
  const get = (url, patience) => {
    const giveUp = new AbortController();
    setTimeout(() => giveUp.abort(), patience);
    return fetch(url, { cache: "no-store", signal: giveUp.signal });
  };
  // Under JupyterHub a page has a kernel of its own, and asking for the page again starts another.
  const findKernel = async (gone) => {
    const known = gone ? { status: 404 } : await get(`${config.baseUrl}api/kernels/${config.kernelId}`, 5000);
    if (known.status === 403 || known.redirected) throw new Error("The class link has changed. Ask your teacher for the new one. Your answers are kept.");
    if (known.status !== 404) return;
    if (gone) endKernel();
    const fresh = await get(location.pathname, 300000);
    config = readConfig(new DOMParser().parseFromString(await fresh.text(), "text/html"));
  };
  const broken = (note = "Reconnecting… Your work is safe on this device.", gone = false) => {
    drop(4000);
    clearTimeout(retry);
    if (failures++) onNote(note);
    const pause = Math.min(300 * 2 ** (failures - 1), 4000) * (0.75 + Math.random() / 2); // so that a class does not come all at once
    retry = setTimeout(() => findKernel(gone).then(open, (error) => broken(error.message.startsWith("The class") ? error.message : undefined, gone)), pause);
  };

  function open() {
    clearTimeout(retry);
    drop(4000);
    [resting, unanswered, comm] = [false, 0, secret()];
    const url = new URL(`${config.baseUrl}api/kernels/${config.kernelId}/channels?session_id=${page}`, location.href);
    socket = Object.assign(new WebSocket(url.href.replace(/^http/, "ws"), "v1.kernel.websocket.jupyter.org"), { binaryType: "arraybuffer" });
    retry = setTimeout(broken, 10000);
    socket.onopen = () => {
      clearTimeout(retry);
      write("comm_open", { comm_id: comm, target_name: "tsetse-explore", data: {} });
      onNote("");
      onOpen();
    };
    socket.onmessage = ({ data }) => {
      const { header, content, buffers } = read(data);
      unanswered = 0;
      const mine = content.comm_id === comm;
      if (["dead", "restarting"].includes(content.execution_state) || (mine && header.msg_type === "comm_close")) return broken(undefined, true);
      if (!mine) return;
      failures = 0;
      onNote(content.data.note ?? "");
      if (content.data.widget) onAnswer(content.data, buffers);
    };
    socket.onclose = ({ code }) => {
      resting = code === RESTING;
      if (resting) drop();
      else if (code === FULL) (failures = 5), broken("The class is full. This page will join by itself when a place is free.");
      else broken();
    };
  }

  addEventListener("pagehide", ({ persisted }) => {
    clearTimeout(retry);
    drop(persisted ? 4000 : 1000);
    if (!persisted) endKernel();
  });
  addEventListener("pageshow", ({ persisted }) => persisted && open());
  addEventListener("online", () => socket || resting || open());
  open();

  // Widgets repeat a request until it is answered, so one that cannot go now is simply not sent.
  return (message, buffers) => {
    if (resting) return open();
    if (socket?.readyState !== WebSocket.OPEN) return;
    const now = performance.now();
    unanswered ||= now;
    if (now - unanswered > 6000) onNote("No answer yet. Your work is safe on this device.");
    if (now - unanswered > 20000) return broken(); // a line can die without either end being told
    if (!socket.bufferedAmount || !buffers) write("comm_msg", { comm_id: comm, data: { ...message, page } }, buffers);
  };
}
