const { motion, model } = JSON.parse(document.getElementById("data").textContent);
const player = new Player();
player.turn(motion);
if (model) player.solids.show(model, motion);
player.play(document.getElementById("verdict").classList.contains("passed") && !player.prefersRest);
