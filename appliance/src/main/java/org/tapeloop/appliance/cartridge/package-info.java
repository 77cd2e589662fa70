/**
 * The operations behind {@code tapeloop cartridge}: list, create, show, verify, repair, protect, delete, import and
 * export. {@link Cartridges} declares them, and {@link CartridgeService} carries them out on a running or a stopped
 * library.
 */
@NullMarked
package org.tapeloop.appliance.cartridge;

import org.jspecify.annotations.NullMarked;
