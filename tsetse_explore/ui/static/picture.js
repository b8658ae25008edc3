// A picture comes as two layers. The axes seldom change, so they are kept, and a move brings only the data.

const KEPT_AXES = 12;

function layeredPicture() {
  const image = h("img.tx-layers", { hidden: true, alt: "", decoding: "sync" });
  const axes = new Map();
  const urlOf = (bytes) => URL.createObjectURL(new Blob([bytes], { type: "image/png" }));
  // A blob makes a round trip to another process, which takes as long as Python does to draw the layer.
  const inline = ({ name = "pin", data }) => {
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    let text = "";
    for (let at = 0; at < bytes.length; at += 8192) text += String.fromCharCode.apply(null, bytes.subarray(at, at + 8192));
    return `data:image/png;name=${name};base64,${btoa(text)}`;
  };
  const decoded = async (url) => {
    const ready = Object.assign(new Image(), { src: url });
    // A tab in the background may never decode, and must not hold up the requests behind this one.
    await Promise.race([ready.decode().catch(() => {}), sleep(1000)]);
    return ready;
  };
  let [name, axesShown] = [];
  // `also` is awaited too, so that what lies over the picture changes with it.
  const show = async (picture, also) => {
    if (!picture.data) return;
    const arriving = picture.axes && decoded(urlOf(picture.axes));
    // Two layers must change in one frame, so both are decoded first. One alone need not wait a frame for that.
    const src = inline(picture);
    const [, under] = await Promise.all([picture.key === axesShown || decoded(src), arriving || axes.get(picture.key), also]);
    axes.delete(picture.key);
    axes.set(picture.key, under);
    for (const [key, old] of [...axes].slice(0, -KEPT_AXES)) axes.delete(key) && URL.revokeObjectURL(old.src);
    image.style.backgroundImage = `url("${under.src}")`;
    [image.src, image.hidden, name, axesShown] = [src, false, picture.name, picture.key];
  };
  const free = () => axes.forEach(({ src }) => URL.revokeObjectURL(src));
  return { image, show, free, held: () => ({ picture: name, axes: [...axes.keys()] }) };
}

// The width of `element`, and the density that gives it as many pixels as the screen will show.
function screenOf(element, roughly = false) {
  const width = element.clientWidth || 900;
  const density = Math.max(1, Math.min(3, Math.ceil(2 * devicePixelRatio * width / (width < 560 ? 380 : 900) - 0.2) / 2));
  return [roughly ? width < 560 : width, density];
}

// Pictures above `element` arrive after it and push it down, so follow it until the student takes over.
function keepInView(element) {
  const follow = new ResizeObserver(() => element.scrollIntoView());
  follow.observe(document.body);
  for (const name of ["wheel", "pointerdown", "keydown"]) addEventListener(name, () => follow.disconnect(), { once: true });
  setTimeout(() => follow.disconnect(), 20000);
}
