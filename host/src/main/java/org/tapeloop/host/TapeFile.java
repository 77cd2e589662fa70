package org.tapeloop.host;

/** A file on a tape: the blocks before a filemark. */
public record TapeFile(int number, long bytes, long blocks) {
    TapeFile plus(int blockBytes) {
        return new TapeFile(number, bytes + blockBytes, blocks + 1);
    }
}
