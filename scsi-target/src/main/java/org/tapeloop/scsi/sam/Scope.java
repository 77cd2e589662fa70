package org.tapeloop.scsi.sam;

import org.jspecify.annotations.Nullable;

/** Whose state an event touches: one initiator or (null) all, on one logical unit or (null) all. */
public record Scope(@Nullable Initiator initiator, @Nullable Lun lun) {
    public static final Scope EVERYTHING = new Scope(null, null);
}
