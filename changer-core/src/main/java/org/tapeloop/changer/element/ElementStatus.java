package org.tapeloop.changer.element;

import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import org.tapeloop.scsi.sense.AdditionalSense;

/**
 * One element at one moment.
 *
 * @param sourceAddress the address of the cartridge's source, if there is a cartridge and it has one
 * @param drive null unless the element is a drive
 * @param open whether it is in an import/export station that the operator has opened
 * @param exception the code with which a hardware condition marks it
 * @param blocked whether a hardware condition keeps the hand from it
 */
public record ElementStatus(
        Element element,
        int address,
        @Nullable Placement cartridge,
        OptionalInt sourceAddress,
        @Nullable DriveStatus drive,
        boolean open,
        @Nullable AdditionalSense exception,
        boolean blocked) {

    /** An element with no hardware condition. */
    public ElementStatus(
            Element element,
            int address,
            @Nullable Placement cartridge,
            OptionalInt sourceAddress,
            @Nullable DriveStatus drive,
            boolean open) {
        this(element, address, cartridge, sourceAddress, drive, open, null, false);
    }

    /** What a drive is doing with its cartridge. */
    public enum Mount {
        EMPTY,
        /** From when the drive begins to load it. */
        LOADED,
        /** Unloaded, or on its way out of the drive. */
        EJECTED,
        /** The drive could not load it. It waits in the drive's mouth, where the robot can take it. */
        LOAD_FAILED
    }

    /** A drive, and the state of its cartridge. */
    public record DriveStatus(DriveIdentity identity, Mount mount) {}

    public boolean isFull() {
        return cartridge != null;
    }

    public boolean is(Mount mount) {
        return drive != null && drive.mount() == mount;
    }
}
