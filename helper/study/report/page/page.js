// SPDX-License-Identifier: GPL-2.0-only
// Starts the page. The build joins the scripts of this folder into one, in any order.
'use strict';

addEventListener('DOMContentLoaded', () => {
    document.querySelectorAll('.replay').forEach((root, place) => new Replay(root, place));
});

// Paper cannot be unfolded.
addEventListener('beforeprint', () => {
    const folded = [...document.querySelectorAll('details')].filter(details => !details.open);
    folded.forEach(details => details.toggleAttribute('open', true));
    addEventListener('afterprint',
        () => folded.forEach(details => details.toggleAttribute('open', false)), {once: true});
});
