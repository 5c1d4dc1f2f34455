"""Plants and designs for people to read. Tables are built once, and shown in any medium."""
