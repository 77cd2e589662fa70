package org.tapeloop.tape.dlt;

import org.tapeloop.scsi.field.ParameterList;
import org.tapeloop.scsi.mode.ModeHeader;
import org.tapeloop.scsi.sam.DeviceState;
import org.tapeloop.scsi.unit.LogicalUnit;
import org.tapeloop.scsi.unit.Nexus;
import org.tapeloop.tape.drive.Settings;

/** The core's mode header, and the density code, which chooses a format and from 80h on compression too. */
final class DltModeHeader implements ModeHeader {
    private static final int DEFAULT = 0x00;
    private static final int UNCHANGED = 0x7F;

    private final ModeHeader core;
    private final Settings settings;
    private final DltDensity density;
    private boolean showsCompression;

    DltModeHeader(LogicalUnit unit, ModeHeader core, Settings settings, DltDensity density) {
        this.core = core;
        this.settings = settings;
        this.density = density;
        Runnable restore = () -> {
            showsCompression = false;
            density.select(null);
        };
        unit.onClear(DeviceState.MODE_PARAMETERS, restore, nexus -> {});
    }

    @Override
    public int mediumType() {
        return core.mediumType();
    }

    @Override
    public int deviceSpecific(Nexus nexus) {
        return core.deviceSpecific(nexus);
    }

    /** A code from 80h is returned only after a host has selected one. */
    @Override
    public byte[] blockDescriptor(Nexus nexus) {
        byte[] descriptor = core.blockDescriptor(nexus);
        int code = density.current()
                .map(format -> showsCompression ? format.code(settings.isCompressing()) : format.code())
                .orElse(DEFAULT);
        descriptor[0] = (byte) code;
        return descriptor;
    }

    @Override
    public Runnable select(Nexus nexus, ParameterList header, ParameterList descriptor) {
        Runnable change = core.select(nexus, header, descriptor);
        int code = descriptor.length() == 0 ? UNCHANGED : descriptor.u8(0);
        if (code == UNCHANGED) {
            return change;
        }
        DltFormat format = code == DEFAULT
                ? null
                : DltFormat.of(code).filter(density::canWrite).orElseThrow(() -> descriptor.invalid(0));
        return () -> {
            change.run();
            density.select(format);
            showsCompression = format != null && code != format.code();
            if (showsCompression) {
                settings.setCompressing((code & DltFormat.COMPRESSED) != 0);
            }
        };
    }
}
