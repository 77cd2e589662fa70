/** DH-CHAP (FC-SP): its messages, its arithmetic and the two ends of a transaction. */
@NullMarked
package org.tapeloop.fc.auth;

import org.jspecify.annotations.NullMarked;
