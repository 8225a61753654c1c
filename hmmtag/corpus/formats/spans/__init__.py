"""The files of annotation tools: texts with entities at character offsets."""
