/** The ISP2532 as its drivers see it: registers, flash, mailbox commands, queues and events. It does no I/O. */
@NullMarked
package org.tapeloop.adapter.isp;

import org.jspecify.annotations.NullMarked;
