// SPDX-License-Identifier: GPL-2.0-only
// One protocol's record of a run, and what it says about any moment. Nodes and flows count from 0.
'use strict';

/**
 * @typedef {{protocol: string, colour: string, tables: Record<string, string[][]>}} RawRecord
 * @typedef {{x: number, y: number}} Place
 * @typedef {{time: number, x: number, y: number, vx: number, vy: number}} Move
 * @typedef {{node: number, other: number, from: number, until: number}} Spell
 * @typedef {{source: number, destination: number, name: string, dscp: string,
 *     objectives: string}} Flow
 * @typedef {'in-time' | 'late' | 'lost'} Fate
 * @typedef {{flow: number, fate: Fate, cause: string, nodes: number[], times: number[]}} Packet
 * @typedef {{packet: Packet, time: number, node: number}} Loss where a packet was last seen
 * @typedef {{nodes: number[], costs: Record<string, number>}} Route
 * @typedef {{time: number, kind: string, head: number, source: number, destination: number,
 *     dscp: string, objectives: string, routes: Route[]}} Decision
 */

/**
 * @template T
 * @param {T[]} items in the order of their times
 * @param {(item: T) => number} timeOf
 * @param {number} time
 * @returns {number} how many of them are not later
 */
function countUntil(items, timeOf, time) {
    let low = 0;
    let high = items.length;
    while (low < high) {
        const middle = (low + high) >> 1;
        if (timeOf(items[middle]) <= time) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

class RunRecord {
    /** @param {RawRecord} raw */
    constructor(raw) {
        /** @type {(name: string) => Record<string, string>[]} */
        const rows = name => raw.tables[name].slice(1).map(
            cells => Object.fromEntries(cells.map((cell, i) => [raw.tables[name][0][i], cell])));
        /** @type {(number: string) => number} */
        const index = number => Number(number) - 1;
        /** @type {(name: string) => Spell[]} */
        const spells = name => rows(name).map(row => ({
            node: index(row.node),
            other: index(row.other),
            from: Number(row.from_s),
            until: Number(row.until_s),
        }));

        this.protocol = raw.protocol;
        this.colour = raw.colour;
        this.run = rows('runs')[0];
        this.from = Number(this.run.from_s);
        this.until = Number(this.run.until_s);
        this.names = rows('nodes').map(row => row.name);
        this.presence = spells('presence');
        this.heads = spells('heads');
        this.links = spells('links');
        /** @type {Move[][]} */
        this.moves = this.names.map(() => []);
        for (const row of rows('moves')) {
            const [time, x, y, vx, vy] = [row.time_s, row.x, row.y, row.vx, row.vy].map(Number);
            this.moves[index(row.node)].push({time, x, y, vx, vy});
        }
        /** @type {Flow[]} */
        this.flows = rows('flows').map(row => ({
            source: index(row.source),
            destination: index(row.destination),
            name: row.class,
            dscp: row.dscp,
            objectives: row.objectives,
        }));
        /** @type {Packet[]} */
        this.packets = rows('packets').map(row => ({
            flow: index(row.flow),
            fate: row.fate === 'in_time' ? 'in-time' : row.fate === 'late' ? 'late' : 'lost',
            cause: row.fate,
            nodes: row.route.split('>').map(index),
            times: row.reached_ms.split('>').map(ms => Number(row.sent_s) + Number(ms) / 1000),
        }));
        /** @type {Loss[]} in the order of their times */
        this.losses = this.packets.filter(packet => packet.fate === 'lost').map(packet => ({
            packet,
            time: packet.times[packet.times.length - 1],
            node: packet.nodes[packet.nodes.length - 1],
        })).sort((a, b) => a.time - b.time);
        /** @type {Map<string, Decision>} */
        const decisions = new Map();
        for (const row of rows('routes')) {
            const decision = decisions.get(row.event) || {
                time: Number(row.time_s),
                kind: row.kind,
                head: index(row.head),
                source: index(row.source),
                destination: index(row.destination),
                dscp: row.dscp,
                objectives: row.objectives,
                routes: [],
            };
            decisions.set(row.event, decision);
            if (row.route !== '') {
                const figures = ['ber', 'loss_db', 'hops', 'loss_chance', 'delay_ms', 'energy_mj'];
                decision.routes.push({
                    nodes: row.route.split('>').map(index),
                    costs: Object.fromEntries(figures.map(name => [name, Number(row[name])])),
                });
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
        const move = moves[Math.max(0, countUntil(moves, one => one.time, time) - 1)];
        return {x: move.x + move.vx * (time - move.time), y: move.y + move.vy * (time - move.time)};
    }

    /** @returns {{left: number, right: number, low: number, high: number}} where nodes ever are */
    field() {
        const box = {left: Infinity, right: -Infinity, low: Infinity, high: -Infinity};
        for (const {node, from, until} of this.presence) {
            const turns = this.moves[node].map(move => move.time);
            for (const time of [from, until, ...turns.filter(one => one > from && one < until)]) {
                const {x, y} = this.placeOf(node, time);
                box.left = Math.min(box.left, x);
                box.right = Math.max(box.right, x);
                box.low = Math.min(box.low, y);
                box.high = Math.max(box.high, y);
            }
        }
        return this.presence.length > 0 ? box : {left: 0, right: 1, low: 0, high: 1};
    }

    /**
     * @param {Spell[]} spells
     * @param {number} time
     * @returns {Spell[]} those that hold then
     */
    during(spells, time) {
        return spells.filter(spell => spell.from <= time && time <= spell.until);
    }

    /**
     * @param {number} time
     * @returns {Packet[]} those that have been sent by then
     */
    sentBy(time) {
        return this.packets.slice(0, countUntil(this.packets, packet => packet.times[0], time));
    }

    /**
     * @param {number} number of a flow
     * @param {number} time
     * @returns {{front?: Decision, choice?: Decision}} the latest that a head has made for it
     */
    decisionsFor(number, time) {
        const flow = this.flows[number];
        const own = this.decisions.filter(one => one.time <= time && one.source === flow.source &&
            one.destination === flow.destination).reverse();
        const fronts = own.filter(one => one.kind === 'front');
        return {
            // An option may have given the class another policy, with other objectives.
            front: fronts.find(one => one.objectives === flow.objectives) || fronts[0],
            choice: own.find(one => one.kind === 'choice' && one.dscp === flow.dscp),
        };
    }
}
