// Notes what the page hands to Web Audio, without relying on the player's own account of it.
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
  addEventListener("lama:playhead", (event) => (listener.playhead = event.detail));
})();
