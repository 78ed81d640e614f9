// SPDX-License-Identifier: GPL-2.0 OR MIT
// Uses a report page as a reader would, and leaves what it saw in an attribute, for page.bats.
{
	const all = selector => [...document.querySelectorAll(selector)];
	const one = selector => document.querySelector(selector);
	const box = element => element.getBoundingClientRect();
	const bars = all("#context .op"), culprit = one("#context .culprit");
	const ops = new Map(data.ops.map(op => [op.id, op]));
	const drawn = bars.map(bar => {
		const op = ops.get(bar.dataset.id);

		return { box: box(bar), call: +op.call, ret: op.open ? Infinity : +op.ret };
	});
	const sheetWidth = () => one("#context .sheet").offsetWidth;
	const seen = {
		errors,
		verdict: one("#verdict").textContent,
		name: one("#name").textContent,
		explanation: one("#explanation").textContent,
		window: one("#window").textContent,
		injected: all("img, b").length,
		bars: bars.length,
		gaps: all(".gap").length,
		labels: bars.slice(0, 4).map(bar => bar.textContent),
		misplaced: drawn.filter(a =>
			drawn.some(b => (a.box.right < b.box.left) !== (a.ret < b.call))).length,
		width: sheetWidth(),
		culprit: culprit?.dataset.id,
	};

	if (culprit) {
		const view = box(one("#context .view"));
		const inView = () => box(culprit).left >= view.left && box(culprit).left < view.right;

		seen.culpritInView = inView();
		culprit.dispatchEvent(new MouseEvent("mousemove"));
		seen.tip = one("#tip").innerText;
		culprit.click();
		seen.faded = all(".faded").length;
		one("#context .view").scrollLeft = 0;
		one("#evidence .culprit").click();
		seen.foundAgain = inView();
	}
	one("#zoom-in").click();
	seen.zoomedIn = sheetWidth();
	one("#zoom-fit").click();
	seen.fitted = sheetWidth();
	document.body.dataset.probe =
		btoa(String.fromCharCode(...new TextEncoder().encode(JSON.stringify(seen))));
}
