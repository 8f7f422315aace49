// Notes what the page hands to Web Audio, without relying on the player's own account of it,
// and how many of the page's messages the server has yet to answer.
(() => {
  const encode = (samples) =>
    new Promise((resolve) => {
      const reader = new FileReader();
      reader.onload = () => resolve(reader.result.split(",")[1]);
      reader.readAsDataURL(new Blob([samples]));
    });
  const tracks = ({ buffer }) =>
    Array.from({ length: buffer.numberOfChannels }, (_, track) => buffer.getChannelData(track));

  window.listener = {
    plays: [],
    pieces: [],
    playhead: { time: null, playing: false },
    times: [],
    sent: 0,
    answers: 0,
    samples: () => listener.pieces.reduce((sum, piece) => sum + piece.buffer.length, 0),
    take: () =>
      Promise.all(listener.pieces.splice(0).map((piece) => Promise.all(tracks(piece).map(encode)))),
  };

  const start = AudioBufferSourceNode.prototype.start;
  AudioBufferSourceNode.prototype.start = function (when, ...rest) {
    const rate = this.buffer.sampleRate * this.playbackRate.value;
    listener.pieces.push({ buffer: this.buffer, when, rate });
    return start.call(this, when, ...rest);
  };
  addEventListener("lama:play", (event) => listener.plays.push(event.detail));
  addEventListener("lama:playhead", ({ detail }) => {
    listener.playhead = detail;
    if (detail.playing) listener.times.push(detail.time);
  });

  const heads = (frame, type) => typeof frame === "string" && new RegExp(`"msgtype": ?"${type}"`).test(frame);
  window.WebSocket = class extends WebSocket {
    constructor(...details) {
      super(...details);
      this.addEventListener("message", ({ data }) => (listener.answers += heads(data, "OK")));
    }
    send(frame) {
      listener.sent += heads(frame, "PATCH-DOC");
      super.send(frame);
    }
  };
})();
