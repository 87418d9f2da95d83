// SPDX-License-Identifier: GPL-2.0-only
// A replay's state, from which its controls and its pictures are all drawn.
'use strict';

/**
 * The protocols are indices of records, and -1 is none. The loss is one of the record lossOf.
 * @typedef {{time: number, first: number, second: number, flow: number, speed: number,
 *     lossOf: number, loss: number}} State
 */

/** An arrow key moves the time as far as so many seconds of play. */
const KEY_S = 0.25;
/** @type {('first' | 'second' | 'flow' | 'speed')[]} */
const CHOICES = ['first', 'second', 'flow', 'speed'];

class Replay {
    /**
     * @param {Element} root holds the record, and the elements of replay.html
     * @param {number} place among the page's replays
     */
    constructor(root, place) {
        const {text} = part(root, 'script', HTMLScriptElement);
        /** @type {{records: RawRecord[], about: string}} */
        const data = JSON.parse(text);
        this.records = data.records.map(raw => new RunRecord(raw));
        /** Names its state in the browser's history. A page that is made anew starts afresh. */
        this.key = `replay ${place} of ${text.length} letters`;
        this.button = part(root, '.play', HTMLButtonElement);
        this.slider = part(root, '.time', HTMLInputElement);
        this.clock = part(root, '.clock', HTMLOutputElement);
        this.choices = Object.fromEntries(
            CHOICES.map(name => [name, part(root, `.${name}`, HTMLSelectElement)]));
        this.stage = part(root, '.maps', HTMLElement);
        this.front = new FrontView(part(root, '.front', HTMLElement), () => this.draw());
        /** @type {MapView[]} */
        this.maps = [];
        /** @type {State} */
        this.state = {time: 0, first: -1, second: -1, flow: 0, speed: 1, lossOf: -1, loss: -1};
        /** The request for the next frame; 0 while it is paused. */
        this.request = 0;

        const about = part(root, '.about', HTMLElement);
        about.textContent = data.about;
        if (this.records.length === 0) {
            root.replaceChildren(about);
            return;
        }
        const radios = this.records.some(record => record.radios.flat().length > 0);
        root.querySelectorAll('.radio').forEach(item => item.toggleAttribute('hidden', !radios));
        this.fillChoices();
        this.update((history.state && history.state[this.key]) || this.opening());
        this.listen();
    }

    fillChoices() {
        const {first, second, flow} = this.choices;
        second.add(new Option('nothing', '-1'));
        this.records.forEach((record, i) => {
            first.add(new Option(record.protocol, String(i)));
            second.add(new Option(record.protocol, String(i)));
        });
        const {flows, names} = this.records[0];
        flows.forEach(({source, destination, class: name}, i) =>
            flow.add(new Option(`${names[source]} to ${names[destination]}, ${name}`, String(i))));
    }

    /** @returns {Partial<State>} protocols and a moment at which there is something to see */
    opening() {
        const {records} = this;
        const first = Math.max(0, records.findIndex(record => record.decisions.length > 0));
        const second = records.findIndex(
            (record, i) => i !== first && !record.protocol.startsWith('eqpo'));
        return {first, second, time: (records[first].from + records[first].until) / 2};
    }

    listen() {
        this.button.addEventListener('click', () => this.request ? this.pause() : this.play());
        this.slider.addEventListener('input', () => this.goTo(this.slider.valueAsNumber));
        this.slider.addEventListener('keydown', event => {
            const sign = new Map([['ArrowRight', 1], ['ArrowUp', 1], ['ArrowLeft', -1],
                ['ArrowDown', -1]]).get(event.key);
            if (sign && !event.altKey && !event.metaKey) {
                event.preventDefault();
                this.goTo(this.state.time + sign * KEY_S * this.state.speed);
            }
        });
        for (const name of CHOICES) {
            const choice = this.choices[name];
            choice.addEventListener('change',
                () => this.update({[name]: Number(choice.value), loss: -1}));
        }
        // Back returns to what was shown when the reader last did something.
        for (const type of ['change', 'click', 'keyup', 'hashchange']) {
            addEventListener(type,
                () => history.replaceState({...history.state, [this.key]: this.state}, ''));
        }
        addEventListener('pageshow', () => this.update(this.state));
        new ResizeObserver(() => this.fit()).observe(this.stage);
    }

    /** @param {Partial<State>} changes */
    update(changes) {
        const before = this.state;
        this.state = {...before, ...changes};
        if (this.state.first !== before.first || this.state.second !== before.second) {
            this.arrange();
        }
        // Only those that change, since the reader may have another's list open during play.
        for (const name of CHOICES.filter(one => one in changes)) {
            this.choices[name].value = String(this.state[name]);
        }
        const {min, max} = this.slider;
        this.state.time = Math.min(Math.max(this.state.time, Number(min)), Number(max));
        this.draw();
    }

    /** @param {number} time */
    goTo(time) {
        this.update({time, loss: -1});
    }

    /**
     * @param {number} lossOf a record
     * @param {number} loss its index there, or -1
     */
    showLoss(lossOf, loss) {
        const found = this.records[lossOf].losses[loss];
        this.pause();
        this.update(found ? {lossOf, loss, time: found.time, flow: found.packet.flow} : {loss});
    }

    fit() {
        this.maps.forEach(map => map.measure());
        this.draw();
    }

    /** Makes the maps of the protocols that are chosen, over the time that both records cover. */
    arrange() {
        const shown = [this.state.first, this.state.second].filter(index => index >= 0);
        this.stage.textContent = '';
        this.maps = shown.map(index => new MapView(this.stage, this.records[index], {
            onLoss: loss => this.showLoss(index, loss),
            onTime: time => this.goTo(time),
        }));
        this.owner().panel.classList.add('owner');
        this.stage.classList.toggle('flat', this.maps[0].flat);
        this.slider.min = String(this.maps[0].record.from);
        this.slider.max = String(Math.min(...this.maps.map(map => map.record.until)));
        this.maps.forEach(map => map.measure());
    }

    /** @returns {MapView} the one whose front is shown */
    owner() {
        return this.maps.find(map => map.record.decisions.length > 0) || this.maps[0];
    }

    play() {
        const end = () => this.state.time >= Number(this.slider.max);
        this.goTo(end() ? 0 : this.state.time);
        let before = performance.now();
        const step = () => {
            const now = performance.now();
            // A hidden page gets no frames, and should not have run on meanwhile.
            this.goTo(this.state.time + Math.min((now - before) / 1000, 0.25) * this.state.speed);
            before = now;
            this.request = requestAnimationFrame(step);
            if (end()) {
                this.pause();
            }
        };
        this.button.textContent = 'Pause';
        this.request = requestAnimationFrame(step);
    }

    pause() {
        cancelAnimationFrame(this.request);
        this.request = 0;
        this.button.textContent = 'Play';
    }

    draw() {
        const {time, flow, speed, lossOf, loss} = this.state;
        this.slider.value = String(time);
        this.clock.value = `${time.toFixed(2)} s`;
        const owner = this.owner();
        this.front.draw(owner.record, owner.record.decisionsFor(flow, time));
        const pointed = this.front.pointed();
        for (const map of this.maps) {
            const {choice} = map.record.decisionsFor(flow, time);
            map.draw({
                time,
                flow,
                speed,
                chosen: choice ? choice.routes[0].nodes : [],
                pointed: map === owner && pointed ? pointed.nodes : [],
                loss: map.record === this.records[lossOf] ? loss : -1,
            });
        }
    }
}
