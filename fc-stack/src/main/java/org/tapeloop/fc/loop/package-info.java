/**
 * FC-AL: one port on an arbitrated loop. {@link LoopPort} is the link that FC-2 uses. Behind it, {@code Lpsm} receives
 * what is on the fibre, {@code Initialization} gets the port an address, and {@code LoopAccess} arbitrates and runs
 * circuits.
 *
 * <p>Fill words and primitive sequences repeat on a real fibre. Here a port <em>holds</em> such a word: it is sent once
 * and stays in force until the port holds another.
 */
@NullMarked
package org.tapeloop.fc.loop;

import org.jspecify.annotations.NullMarked;
