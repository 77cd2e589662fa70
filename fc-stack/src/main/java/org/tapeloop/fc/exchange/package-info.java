/**
 * FC-2 class 3: sequences and exchanges over any link. Each port has an {@link ExchangeManager}, which finds the
 * {@link Exchange} of each frame. An exchange splits outgoing sequences into frames, and checks incoming ones.
 */
@NullMarked
package org.tapeloop.fc.exchange;

import org.jspecify.annotations.NullMarked;
