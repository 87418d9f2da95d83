// SPDX-License-Identifier: GPL-2.0-only
// One protocol's record of a run, and what it says about any moment. Nodes and flows count from 0.
'use strict';

/**
 * A row has the names of its table's columns in replay/.
 * @typedef {{protocol: string, colour: string, tables: Record<string, string[][]>}} RawRecord
 * @typedef {{x: number, y: number}} Place
 * @typedef {{time_s: number, x: number, y: number, vx: number, vy: number}} Move
 * @typedef {{node: number, other: number, from_s: number, until_s: number}} Spell
 * @typedef {{time_s: number, charge: string, asleep: number, alive: number}} RadioSample
 * @typedef {{charge: number, asleep: number, dead: boolean}} Radio on mains the charge is NaN
 * @typedef {{source: number, destination: number, class: string, dscp: string,
 *     objectives: string}} Flow
 * @typedef {'in-time' | 'late' | 'lost'} Fate
 * @typedef {{flow: number, fate: Fate, cause: string, nodes: number[], times: number[]}} Packet
 * @typedef {{packet: Packet, time: number, node: number}} Loss where a packet was last seen
 * @typedef {{nodes: number[], costs: Record<string, number>, added: [string, number][]}} Route
 * @typedef {{time_s: number, kind: string, head: number, source: number, destination: number,
 *     dscp: string, objectives: string, fallback: number, routes: Route[]}} Decision
 */

/** The columns that count from 1, and those that stay text. The others are numbers. */
const NUMBERED = ['node', 'other', 'head', 'source', 'destination', 'flow'];
const TEXTS = ['name', 'class', 'dscp', 'objectives', 'kind', 'fate', 'route', 'reached_ms',
    'left_out', 'added', 'charge'];

class RunRecord {
    /** @param {RawRecord} raw */
    constructor(raw) {
        /** @type {(column: string, cell: string) => string | number} */
        const parse = (column, cell) =>
            TEXTS.includes(column) ? cell : Number(cell) - (NUMBERED.includes(column) ? 1 : 0);
        /** @type {(name: string) => any[]} */
        const rows = name => raw.tables[name].slice(1).map(cells => Object.fromEntries(
            raw.tables[name][0].map((column, i) => [column, parse(column, cells[i])])));
        /** @type {(route: string) => number[]} */
        const nodesOf = route => route.split('>').map(number => Number(number) - 1);

        this.protocol = raw.protocol;
        this.colour = raw.colour;
        /** @type {{from_s: number, until_s: number, deadline_ms: number, left_out: string}} */
        this.run = rows('runs')[0];
        this.from = this.run.from_s;
        this.until = this.run.until_s;
        this.names = rows('nodes').map(row => String(row.name));
        /** @type {Record<'presence' | 'heads' | 'links', Spell[]>} */
        this.spells = {presence: rows('presence'), heads: rows('heads'), links: rows('links')};
        /** @type {Move[][]} */
        this.moves = this.names.map(() => []);
        rows('moves').forEach(move => this.moves[move.node].push(move));
        /** @type {RadioSample[][]} none for a node that has no battery and never sleeps */
        this.radios = this.names.map(() => []);
        rows('radios').forEach(sample => this.radios[sample.node].push(sample));
        /** @type {Flow[]} */
        this.flows = rows('flows');
        /** @type {Packet[]} */
        this.packets = rows('packets').map(row => ({
            flow: row.flow,
            fate: row.fate === 'in_time' ? 'in-time' : row.fate === 'late' ? 'late' : 'lost',
            cause: row.fate,
            nodes: nodesOf(row.route),
            times: String(row.reached_ms).split('>').map(ms => row.sent_s + Number(ms) / 1000),
        }));
        /** @type {Loss[]} in the order of their times */
        this.losses = this.packets.filter(packet => packet.fate === 'lost').map(packet => ({
            packet,
            time: packet.times[packet.times.length - 1],
            node: packet.nodes[packet.nodes.length - 1],
        })).sort((a, b) => a.time - b.time);
        /** @type {Map<number, Decision>} */
        const decisions = new Map();
        for (const row of rows('routes')) {
            const decision = decisions.get(row.event) || {...row, routes: []};
            decisions.set(row.event, decision);
            if (row.route !== '') {
                const added = Object.entries(JSON.parse(row.added || '{}'))
                    .filter(([, value]) => Number.isFinite(value));
                decision.routes.push({nodes: nodesOf(row.route), costs: row, added});
            }
        }
        this.decisions = [...decisions.values()];
    }

    /**
     * @param {number} node
     * @param {number} time
     * @returns {Place}
     */
    placeOf(node, time) {
        const moves = this.moves[node];
        const next = moves.findIndex(one => one.time_s > time);
        const move = moves[next < 0 ? moves.length - 1 : Math.max(0, next - 1)];
        const since = time - move.time_s;
        return {x: move.x + move.vx * since, y: move.y + move.vy * since};
    }

    /**
     * @param {number} node
     * @param {number} time
     * @returns {Radio} the shares of its charge that is left, and of the time that it then sleeps
     */
    radioOf(node, time) {
        const samples = this.radios[node];
        if (samples.length === 0) {
            return {charge: NaN, asleep: 0, dead: false};
        }
        const found = samples.findIndex(one => one.time_s > time);
        const next = samples[found < 0 ? samples.length - 1 : found];
        const last = samples[found < 0 ? samples.length - 1 : Math.max(0, found - 1)];
        const share = next === last ? 0 : (time - last.time_s) / (next.time_s - last.time_s);
        const charge = (1 - share) * parseFloat(last.charge) + share * parseFloat(next.charge);
        return {charge, asleep: next.asleep, dead: found < 0 && !last.alive};
    }

    /** @returns {{left: number, right: number, low: number, high: number}} where nodes ever are */
    field() {
        const places = this.spells.presence.flatMap(({node, from_s: from, until_s: until}) =>
            [from, until, ...this.moves[node].map(move => move.time_s)]
                .filter(time => from <= time && time <= until)
                .map(time => this.placeOf(node, time)));
        const [xs, ys] = [places.map(place => place.x), places.map(place => place.y)]
            .map(values => values.length > 0 ? values.sort((a, b) => a - b) : [0, 1]);
        return {left: xs[0], right: xs[xs.length - 1], low: ys[0], high: ys[ys.length - 1]};
    }

    /**
     * @param {'presence' | 'heads' | 'links'} table
     * @param {number} time
     * @returns {Spell[]} its rows that hold then
     */
    during(table, time) {
        return this.spells[table].filter(spell => spell.from_s <= time && time <= spell.until_s);
    }

    /**
     * @param {number} number of a flow
     * @param {number} time
     * @returns {{front?: Decision, choice?: Decision}} the latest that a head has made for it
     */
    decisionsFor(number, time) {
        const flow = this.flows[number];
        const own = this.decisions.filter(one => one.time_s <= time &&
            one.source === flow.source && one.destination === flow.destination).reverse();
        const fronts = own.filter(one => one.kind === 'front');
        return {
            // An option may have given the class another policy, with other objectives.
            front: fronts.find(one => one.objectives === flow.objectives) || fronts[0],
            choice: own.find(one => one.kind === 'choice' && one.dscp === flow.dscp),
        };
    }
}
